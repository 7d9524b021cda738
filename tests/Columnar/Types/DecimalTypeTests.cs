using Frames.Columnar.Types;
using Frames.Core;

namespace Frames.Columnar.Tests.Types;

public sealed class DecimalTypeTests
{
    [Theory]
    [InlineData(39, 0, "DECIMAL_PRECISION_EXCEEDS_MAX_PRECISION")]
    [InlineData(5, 6, "INVALID_DECIMAL_SCALE")]
    [InlineData(5, -1, "INVALID_DECIMAL_SCALE")]
    [InlineData(-1, 0, "INVALID_DECIMAL_SCALE")]
    public void A_type_that_no_column_can_have_is_refused(int precision, int scale, string errorClass) =>
        Assert.Equal(errorClass, Assert.Throws<FramesException>(() => new DecimalType(precision, scale)).ErrorClass);
}
