namespace Frames.Core.Files.Remote;

/// <summary>A store that takes a file in parts, in any order, and shows it only when they are joined.</summary>
internal interface IPartedStore
{
    /// <summary>Gives the id of a new upload.</summary>
    Task<string> BeginPartsAsync(string path);

    /// <summary>Sends a part, of which the first is number 1, and gives the receipt for it.</summary>
    Task<string> SendPartAsync(string path, string upload, int number, Stream content);

    Task JoinPartsAsync(string path, string upload, IReadOnlyList<string> receipts);

    Task DropPartsAsync(string path, string upload);
}
