namespace Frames.Ui.Markup;

/// <summary>What surrounds every page.</summary>
internal static class Layout
{
    /// <param name="subject">What the site is about, such as an application's name.</param>
    /// <param name="tabs">Links to the site's parts.</param>
    /// <param name="body">The page itself.</param>
    /// <param name="refreshes">Whether it keeps itself current.</param>
    public static Html Document(string subject, Html tabs, Html body, bool refreshes) => $"""
        <!doctype html>
        <html lang=en><meta charset=utf-8><meta name=viewport content='width=device-width'>
        <title>{subject} · Frames</title><link rel=stylesheet href=/site.css><link rel=icon href=/logo.svg>
        {(refreshes ? Html.Of($"<script src=/live.js defer></script>") : Html.Empty)}
        <nav><a class=home href='/'><img src=/logo.svg alt=''>Frames</a>{tabs}<span>{subject}</span></nav>
        <p id=stale hidden>The server does not answer. This is the last that was known.</p>
        <main>{body}</main></html>
        """;
}
