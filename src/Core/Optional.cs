namespace Frames.Core;

/// <summary>
/// The side of an outer join that may have no match. Unlike null, it tells a missing value from a null one.
/// </summary>
public readonly record struct Optional<T>
{
    private readonly T _value;

    /// <summary>A value that is present. The default of this type is the missing one.</summary>
    public Optional(T value) => (_value, HasValue) = (value, true);

    /// <summary>Whether there is a value.</summary>
    public bool HasValue { get; }

    /// <summary>The value.</summary>
    /// <exception cref="InvalidOperationException">There is none.</exception>
    public T Value => HasValue ? _value : throw new InvalidOperationException("The optional value is missing.");

    /// <summary>The value, or the fallback if there is none.</summary>
    public T GetValueOrDefault(T fallback) => HasValue ? _value : fallback;

    /// <inheritdoc/>
    public override string ToString() => HasValue ? $"Some({_value})" : "None";
}
