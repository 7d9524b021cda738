using System.Text;
using Frames.Core;

namespace Frames.Sql.Tests.Sources;

public sealed class RemoteCommitTests : IDisposable
{
    private readonly ScratchSession _scratch = new();
    private readonly FileServer _server = new();

    private FramesSession Session => _scratch.Session;

    private string Folder => $"webhdfs://{_server.Authority}/t";

    private string Ids => Session.Text($"SELECT id FROM csv.`{Folder}` AS t(id) ORDER BY id");

    /// <summary>What a program reads that knows no markers.</summary>
    private string PlainIds => string.Join("; ", _server.Files
        .Where(file => !file.Key.Contains("/_", StringComparison.Ordinal))
        .Select(file => Encoding.UTF8.GetString(file.Value).Trim()).Order(StringComparer.Ordinal));

    public void Dispose()
    {
        _server.Dispose();
        _scratch.Dispose();
    }

    [Fact]
    public void An_upload_that_arrives_after_its_write_has_failed_is_never_read()
    {
        var uploads = new List<string>();
        _server.Before = (operation, path) =>
        {
            uploads.AddRange(operation == "CREATE" ? [path] : []);
            return null;
        };
        var failing = Session.Context.Parallelize([1, 0], 2).Map(n => 1 / n);
        Assert.Throws<FramesException>(() => failing.SaveAsTextFile(Folder));
        uploads.ToList().ForEach(path => _server.Files[path] = "9\n"u8.ToArray());

        Assert.NotEmpty(uploads);
        Assert.Equal("", PlainIds);
        Assert.Equal("PATH_NOT_FOUND", Assert.Throws<FramesException>(() => Ids).ErrorClass);
        Session.Context.Parallelize([5], 1).SaveAsTextFile(Folder);
        Assert.Equal("5", Ids);
    }

    [Fact]
    public void The_mark_of_success_is_absent_while_old_and_new_files_lie_together()
    {
        Write(SaveMode.Append, 1);
        HashSet<string> marked = [];
        _server.Before = (_, _) =>
        {
            marked.UnionWith(_server.Files.ContainsKey("/t/_SUCCESS") ? [PlainIds] : []);
            return null;
        };
        Write(SaveMode.Overwrite, 2, 3);

        Assert.Equal(["1", "2; 3"], marked.Order(StringComparer.Ordinal));
    }

    [Theory]
    [InlineData(SaveMode.Append, 3, "1; 4")]
    [InlineData(SaveMode.Overwrite, 0, "4")]
    public void The_next_write_removes_the_files_of_one_that_died_in_its_commit(SaveMode mode, int hours, string ids)
    {
        Write(SaveMode.Append, 1);
        _server.Before = (_, _) => PlainIds != "1" ? 403 : null;
        Assert.Throws<FramesException>(() => Write(SaveMode.Overwrite, 2, 3));
        _server.Before = (_, _) => null;
        Assert.NotEqual("1", PlainIds);
        Assert.Equal("1", Ids);

        _server.Later = TimeSpan.FromHours(hours);
        Write(mode, 4);
        Assert.Equal((ids, ids), (Ids, PlainIds));

        _server.Later = TimeSpan.FromHours(6);
        Write(SaveMode.Overwrite, 5);
        Assert.Equal(2, _server.Files.Count);
    }

    [Fact]
    public void A_write_whose_lease_was_taken_fails_and_leaves_the_table_as_it_was()
    {
        Write(SaveMode.Append, 1);
        var before = _server.Files.Keys.Order().ToList();
        _server.Before = (operation, path) =>
        {
            if (operation == "RENAME")
            {
                _server.Files.TryRemove($"{path[..path.LastIndexOf('/')]}/_lease", out _);
            }

            return null;
        };

        Assert.Equal("CONCURRENT_WRITE", Assert.Throws<FramesException>(() => Write(SaveMode.Overwrite, 2)).ErrorClass);
        Assert.Equal(before, _server.Files.Keys.Order());
    }

    [Fact]
    public void A_commit_whose_old_files_stay_says_so_and_is_finished_by_the_next_write()
    {
        Write(SaveMode.Append, 1);
        _server.Before = (operation, path) =>
            operation == "DELETE" && path.EndsWith(".csv", StringComparison.Ordinal) ? 403 : null;
        var error = Assert.Throws<FramesException>(() => Write(SaveMode.Overwrite, 2));
        Assert.Equal(("TASK_WRITE_FAILED.AFTER_COMMIT", "2", "1; 2"), (error.ErrorClass, Ids, PlainIds));

        _server.Before = (_, _) => null;
        Write(SaveMode.Append, 3);
        Assert.Equal(("2; 3", "2; 3"), (Ids, PlainIds));
    }

    [Fact]
    public void A_server_that_will_not_rename_is_sent_the_files_again()
    {
        _server.Before = (operation, _) => operation == "RENAME" ? 400 : null;
        Write(SaveMode.Append, 1, 2);
        Assert.Equal(("1; 2", 3), (Ids, _server.Files.Count));
    }

    [Theory]
    [InlineData("ETag", true, "new")]
    [InlineData("ETag", false, "new")]
    [InlineData("Last-Modified", true, "new")]
    [InlineData("Last-Modified", false, "new")]
    [InlineData(null, false, "longer")]
    public void A_file_that_a_web_server_has_replaced_is_not_misread(string? validator, bool conditions, string text)
    {
        using var server = new FileServer { Validator = validator, KnowsConditions = conditions };
        server.Files["/a.txt"] = "old"u8.ToArray();
        var lines = Session.Read.Text($"http://{server.Authority}/a.txt?sig=hush");
        Assert.Equal("old", lines.Collect().Single()[0]);

        server.Files["/a.txt"] = Encoding.UTF8.GetBytes(text);
        Assert.Equal("FAILED_READ_FILE.FILE_CHANGED", Assert.Throws<FramesException>(() => lines.Collect()).ErrorClass);
        Assert.Equal(conditions, server.Refusals > 0);
    }

    private void Write(SaveMode mode, params int[] ids) =>
        Session.Range(ids[0], ids[^1] + 1, 1, ids.Length).Write.Mode(mode).Csv(Folder);
}
