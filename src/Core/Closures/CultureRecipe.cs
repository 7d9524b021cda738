using System.Globalization;
using System.Reflection;

namespace Frames.Core.Closures;

/// <summary>
/// Makes a culture again in another process. Its formats travel with its name, since the user may have changed them,
/// and the other machine may have other data for that name, or none.
/// </summary>
internal static class CultureRecipe
{
    public static Func<object> Of(CultureInfo culture)
    {
        var name = culture.Name;
        if (ReferenceEquals(culture, CultureInfo.InvariantCulture))
        {
            return () => CultureInfo.InvariantCulture;
        }

        var (numbers, dates) = (Read(culture.NumberFormat), Read(culture.DateTimeFormat));
        return () =>
        {
            var copy = (CultureInfo)Named(name).Clone();
            Array.ForEach(numbers, each => each.Property.SetValue(copy.NumberFormat, each.Value));
            Array.ForEach(dates, each => each.Property.SetValue(copy.DateTimeFormat, each.Value));
            return copy;
        };
    }

    // A calendar goes with the culture's name.
    private static (PropertyInfo Property, object? Value)[] Read<T>(T formats) =>
    [
        .. typeof(T).GetProperties().Where(property => property.CanWrite && property.PropertyType != typeof(Calendar))
            .Select(property => (property, property.GetValue(formats))),
    ];

    private static CultureInfo Named(string name)
    {
        try
        {
            return CultureInfo.GetCultureInfo(name);
        }
        catch (CultureNotFoundException)
        {
            return CultureInfo.InvariantCulture;
        }
    }
}
