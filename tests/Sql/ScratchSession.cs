namespace Frames.Sql.Tests;

/// <summary>A session in UTC whose warehouse is in a new folder, which is deleted with it.</summary>
internal sealed class ScratchSession : IDisposable
{
    public ScratchSession() => Session = Open();

    public string Folder { get; } = Directory.CreateTempSubdirectory("frames-test-").FullName;

    public string Warehouse => Path.Combine(Folder, "warehouse");

    public FramesSession Session { get; }

    /// <summary>Starts another session on the same warehouse.</summary>
    public FramesSession Open() => FramesSession.Builder().Master("local[2]")
        .Config("spark.sql.warehouse.dir", Warehouse).Config("spark.sql.session.timeZone", "UTC")
        .Config("spark.sql.planChangeValidation", "true").GetOrCreate();

    public void Dispose()
    {
        Session.Dispose();
        Directory.Delete(Folder, recursive: true);
    }
}
