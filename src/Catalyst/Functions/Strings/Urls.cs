using System.Buffers;
using System.Text.RegularExpressions;
using Frames.Columnar.Vectors;

namespace Frames.Catalyst.Functions.Strings;

internal enum UrlPart
{
    None,
    Protocol,
    Authority,
    UserInfo,
    Host,
    File,
    Path,
    Query,
    Ref,
}

/// <summary>Finds the parts of a URL as Java's URI does.</summary>
internal static class Urls
{
    private const string Label = "[A-Za-z0-9](?:[A-Za-z0-9-]*[A-Za-z0-9])?";
    private const string Octet = "0*(?:25[0-5]|2[0-4][0-9]|1?[0-9]?[0-9])";

    // An authority whose host is no address or domain name is still valid, but has no parts.
    private const string Host =
        $@"(?:{Octet}\.){{3}}{Octet}|{Label}\.?|(?:{Label}\.)+(?=[A-Za-z]){Label}\.?|\[[0-9A-Fa-f:.]+(?:%\w+)?\]";

    private const string Anatomy =
        @"^(?:(?<PROTOCOL>[A-Za-z][A-Za-z0-9+.-]*):(?=[^#])|(?![^/?#]*:))"
        + $@"(?://(?!\z)(?<AUTHORITY>(?:(?<USERINFO>[^/?#@]*)@)?(?<HOST>{Host})"
        + @"(?::[0-9]*)?|[^/?#\[\]]*)(?=[/?#]|\z)|(?!//))"
        + @"(?<FILE>(?<PATH>[^?#\[\]]*|(?<=^[^:/]+:)[^/?#][^?#]*)(?:\?(?<QUERY>[^#]*))?)(?:#(?<REF>[^#]*))?\z";

    private const string Illegal = @"[\p{Cc}\p{Z}""<>\\^`{|}]|%(?![0-9A-Fa-f]{2}|\w+\])";

    private const string Letters = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ";

    private static readonly SearchValues<byte> InScheme = Among(Letters);
    private static readonly SearchValues<byte> InHost = Among(Letters + "0123456789-.");
    private static readonly SearchValues<byte> InRest = Among(Letters + "0123456789-._~!$&'()*+,;=:@/?");

    /// <summary>False if the text is no URL. The place is null if it lacks the part.</summary>
    public static bool TryFind(ReadOnlySpan<byte> url, UrlPart part, out Range? place) =>
        TryFindInUsual(url, part, out place) || TryFindInAny(Utf8Text.Decode(url), part, out place);

    /// <summary>The same, by the whole grammar.</summary>
    public static bool TryFindInAny(string url, UrlPart part, out Range? place)
    {
        place = null;
        if (Regex.IsMatch(url, Illegal) || Regex.Match(url, Anatomy) is not { Success: true, Groups: var parts })
        {
            return false;
        }

        // A URL such as mailto:a has no parts but its protocol and reference.
        var isOpaque = parts["PROTOCOL"].Success && !parts["AUTHORITY"].Success && !parts["PATH"].Value.StartsWith('/');
        if (parts[$"{part}".ToUpperInvariant()] is { Success: true } found
            && (!isOpaque || part is UrlPart.Protocol or UrlPart.Ref)
            && (part != UrlPart.Authority || found.Length > 0))
        {
            var start = Utf8Text.Encode(url.AsSpan(0, found.Index)).Length;
            place = start..(start + Utf8Text.Encode(found.ValueSpan).Length);
        }

        return true;
    }

    private static SearchValues<byte> Among(string characters) => SearchValues.Create(Utf8Text.Encode(characters));

    /// <summary>Takes only <c>scheme://domain[:port][/path][?query][#ref]</c>, in ASCII.</summary>
    private static bool TryFindInUsual(ReadOnlySpan<byte> url, UrlPart part, out Range? place)
    {
        place = null;
        var scheme = url.IndexOfAnyExcept(InScheme);
        if (scheme <= 0 || !url[scheme..].StartsWith("://"u8))
        {
            return false;
        }

        var host = scheme + 3;
        var port = EndOfRun(url, host, InHost);
        var path = url[port..] is [(byte)':', .. var rest] ? url.Length - rest.TrimStart("0123456789"u8).Length : port;
        var file = EndOfEscaped(url, path);
        var hasRef = url[file..] is [(byte)'#', ..];
        if (!IsDomain(url[host..port]) || url[path..] is not ([] or [(byte)'/' or (byte)'?' or (byte)'#', ..])
            || (hasRef ? EndOfEscaped(url, file + 1) : file) < url.Length)
        {
            return false;
        }

        var query = url[..file].IndexOf((byte)'?');
        place = part switch
        {
            UrlPart.Protocol => ..scheme,
            UrlPart.Authority => host..path,
            UrlPart.Host => host..port,
            UrlPart.File => path..file,
            UrlPart.Path => path..(query < 0 ? file : query),
            UrlPart.Query when query >= 0 => (query + 1)..file,
            UrlPart.Ref when hasRef => (file + 1)..,
            _ => null,
        };
        return true;
    }

    private static bool IsDomain(ReadOnlySpan<byte> host) =>
        host is [not ((byte)'.' or (byte)'-'), .., not ((byte)'.' or (byte)'-')]
        && host.IndexOf(".."u8) < 0 && host.IndexOf(".-"u8) < 0 && host.IndexOf("-."u8) < 0
        && char.IsAsciiLetter((char)host[host.LastIndexOf((byte)'.') + 1]);

    private static int EndOfRun(ReadOnlySpan<byte> url, int start, SearchValues<byte> allowed) =>
        url[start..].IndexOfAnyExcept(allowed) is >= 0 and var length ? start + length : url.Length;

    private static int EndOfEscaped(ReadOnlySpan<byte> url, int start)
    {
        var end = EndOfRun(url, start, InRest);
        while (url[end..] is [(byte)'%', var high, var low, ..]
            && char.IsAsciiHexDigit((char)high) && char.IsAsciiHexDigit((char)low))
        {
            end = EndOfRun(url, end + 3, InRest);
        }

        return end;
    }
}
