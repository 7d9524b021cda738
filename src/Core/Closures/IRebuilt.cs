namespace Frames.Core.Closures;

/// <summary>An object that does not travel as a copy of its fields, but is made anew where it arrives.</summary>
internal interface IRebuilt
{
    /// <summary>
    /// A function that makes an equivalent object. It travels instead, so it must not capture this one.
    /// </summary>
    Func<object> Recipe();
}
