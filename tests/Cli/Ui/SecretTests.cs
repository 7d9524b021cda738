using Frames.Core;
using Frames.Sql;

namespace Frames.Cli.Tests.Ui;

public sealed class SecretTests : UiTest
{
    private const string Key = "sesame0123456789";

    [Theory]
    [InlineData($"SELECT aes_encrypt(string(id), '{Key}') FROM range(2)")]
    [InlineData($"WITH k AS (SELECT '{Key}' AS k FROM range(2)) SELECT try_aes_decrypt(a.k, b.k) FROM k a, k b")]
    [InlineData(
        $"DECLARE k STRING; SET VAR k = '{Key}'; EXPLAIN ANALYZE SELECT aes_encrypt(id || '', k) FROM range(2)")]
    [InlineData($"EXECUTE IMMEDIATE 'SELECT aes_encrypt(string(id), ?) FROM range(2)' USING '{Key}'")]
    [InlineData($"CREATE TEMP VIEW v AS SELECT aes_encrypt(id || '', '{Key}') c FROM range(2); CACHE TABLE v; TABLE v")]
    [InlineData(
        "CREATE TEMP FUNCTION hide(x STRING, k STRING) RETURN aes_encrypt(x, k);"
        + $"SELECT hide(string(id), '{Key}') FROM range(2)")]
    [InlineData($"SELECT id, 'https://me:{Key}@example.com/' || id FROM range(2)")]
    public async Task SQL_shows_no_key(string script)
    {
        using var session = Start();

        Array.ForEach(script.Split(';'), statement => session.Sql(statement).Collect());

        await AssertHidden(session);
    }

    [Fact]
    public async Task Column_names_errors_and_settings_show_no_key()
    {
        using var session = Start(("my.source", $"postgresql://me:a@{Key}@example.com:5432/db"));
        var cached = session.Range(2).Select(Functions.Expr($"aes_encrypt(string(id), '{Key}')")).Cache();

        cached.Count();
        cached.Distinct().Collect();
        var badKey = Assert.Throws<FramesException>(
            () => session.Sql("SELECT aes_encrypt('a', to_binary(? || id)) FROM range(1)", Key).Collect());
        Assert.Throws<FramesException>(
            () => session.Sql("SELECT int(? || id) FROM range(1)", $"ftp://me:open {Key}@example.com/").Collect());
        var unread = session.Sql("SELECT aes_encrypt('a', to_binary(? || id)) AS c FROM range(1)", Key);
        Assert.Throws<FramesException>(() => unread.Write.Parquet(Path.Combine(Logs.Path, "out")));
        Assert.Throws<FramesException>(() => unread.ToLocalIterator().Count());

        Assert.Contains(Key, badKey.Message, StringComparison.Ordinal);
        var shown = await AssertHidden(session);
        Assert.Contains("[CONVERSION_INVALID_INPUT]", shown, StringComparison.Ordinal);
        Assert.Contains("postgresql://me:*********(redacted)@example.com:5432/db", shown, StringComparison.Ordinal);
    }

    private async Task<string> AssertHidden(FramesSession session)
    {
        var data = await Under("api/v1/applications", UiOf(session));
        var pages =
            await Task.WhenAll("sql jobs stages environment storage/rdd".Split(' ').Select(at => Get(data, at)));
        session.Dispose();
        var shown = string.Concat(pages) + await File.ReadAllTextAsync(Directory.GetFiles(Logs.Path).Single());

        Assert.Contains("QueryUpdated", shown, StringComparison.Ordinal);
        Assert.DoesNotContain("sesame", shown, StringComparison.Ordinal);
        Assert.DoesNotContain(Convert.ToHexString("sesame"u8), shown, StringComparison.OrdinalIgnoreCase);
        return shown;
    }
}
