using System.IO.Hashing;
using System.Text;
using Frames.Core.Files;
using Frames.Core.IO;

namespace Frames.Sql.Catalog;

/// <summary>
/// Gives managed tables their folders, and deletes those that no table has any more, whenever a statement dies.
/// </summary>
/// <remarks>
/// Before a folder is made, and before its table leaves the catalog, a file <c>_claim-HASH</c> in the warehouse names
/// it. A statement that is still filling the folder holds a lock on that file. Any other claim is settled by a sweep:
/// the folder goes unless the catalog uses it. Claims are made and settled under the catalog's lock.
/// </remarks>
internal sealed class ManagedFolders(CatalogFile catalog, Durability disk)
{
    private const string ClaimPrefix = "_claim-";

    public static string RequireLocal(string path) => FileStore.IsLocal(path)
        ? path
        : throw new FramesException(
            "UNSUPPORTED_FEATURE.REMOTE_WAREHOUSE",
            "The warehouse and managed tables need a local folder. A table with a LOCATION may be remote.");

    /// <summary>
    /// Reserves a location or, if that is taken, the location with a number after it, until the claim is disposed.
    /// </summary>
    public (string Location, IDisposable Claim) Reserve(string location)
    {
        RequireLocal(catalog.FullPath(location));
        Sweep();
        return catalog.Locked<(string, IDisposable)>(() =>
        {
            var used = UsedPaths().ToHashSet();
            var free = Enumerable.Range(1, int.MaxValue - 1)
                .Select(n => n == 1 ? location : FormattableString.Invariant($"{location}-{n}"))
                .First(candidate => !File.Exists(ClaimOf(candidate)) && !used.Contains(PathOf(candidate))
                    && !LocalFileStore.Instance.Exists(PathOf(candidate)));
            Claim(free);
            return (free, FileLock.Take(ClaimOf(free), TimeSpan.Zero));
        });
    }

    /// <summary>Makes the folder of a table with no rows.</summary>
    public void Create(string location) => catalog.Locked(() =>
    {
        disk.CreateFolder(PathOf(location));
        return location;
    });

    /// <summary>Has a table's folder deleted if the update that calls this removes the table.</summary>
    public void Retire(TableEntry? table)
    {
        if (table?.Files is { IsManaged: true, Location: var location } && !File.Exists(ClaimOf(location)))
        {
            Claim(location);
        }
    }

    /// <summary>Hands a table's folder to the user, in the update that makes the table external.</summary>
    public void Release(TableEntry table)
    {
        if (table.Files is { IsManaged: true } files)
        {
            File.Delete(ClaimOf(files.Location));
        }
    }

    /// <summary>Settles the claims that nobody holds. What it cannot delete now keeps its claim.</summary>
    public void Sweep()
    {
        List<OwnedFolder> bins = [];
        try
        {
            if (Directory.Exists(catalog.Warehouse) && Claims().Length > 0)
            {
                catalog.Locked(() => Array.FindAll(Claims(), claim => TrySettle(claim, bins)));
            }
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException
            or FramesException { ErrorClass: "CATALOG_NOT_ACCESSIBLE" })
        {
            // A user who may write to a table need not have the right to change the warehouse.
        }
        finally
        {
            // Deleting may take long, so it waits until the catalog is free.
            foreach (var bin in bins)
            {
                bin.Dispose();
                OwnedFolder.RemoveAbandoned(Path.GetDirectoryName(bin.Path)!, PendingOutput.LocalStaging);
            }
        }
    }

    private bool TrySettle(string claim, List<OwnedFolder> bins)
    {
        try
        {
            // This fails while the claim is held. One that was cut short was made before anything else.
            var location = File.ReadAllText(claim);
            if (ClaimOf(location) == claim && PathOf(location) is var folder && !UsedPaths().Contains(folder)
                && Path.GetDirectoryName(folder) is { } parent && Directory.Exists(parent))
            {
                bins.Add(new OwnedFolder(parent, PendingOutput.LocalStaging));

                // A reader must not find the folder half deleted, nor what an overwrite displaced in its stead.
                using var turn = FolderLock.Take(folder, FolderLock.Patience);
                foreach (var path in new[] { LocalOutput.DisplacedPath(folder), folder }.Where(Directory.Exists))
                {
                    Directory.Move(path, Path.Combine(bins[^1].Path, Path.GetFileName(path)));
                }

                disk.FlushFolder(parent);
            }

            File.Delete(claim);
            return true;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return false;
        }
    }

    private IEnumerable<string> UsedPaths() => catalog.Tables().Where(table => table.Files is { IsManaged: true })
        .Select(table => PathOf(table.Files!.Location));

    private void Claim(string location)
    {
        disk.Write(ClaimOf(location), Encoding.UTF8.GetBytes(location));
        disk.FlushFolder(catalog.Warehouse);
    }

    private string[] Claims() => Directory.GetFiles(catalog.Warehouse, ClaimPrefix + "*");

    private string PathOf(string location) => CatalogFile.Absolute(catalog.FullPath(location));

    private string ClaimOf(string location) => Path.Combine(
        catalog.Warehouse, ClaimPrefix + Convert.ToHexStringLower(XxHash128.Hash(Encoding.UTF8.GetBytes(location))));
}
