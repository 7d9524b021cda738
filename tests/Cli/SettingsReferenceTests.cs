using System.Reflection;
using System.Runtime.CompilerServices;
using Frames.Core.Configuration;

namespace Frames.Cli.Tests;

/// <summary>Keeps the table of docs/settings.md equal to the declarations. FRAMES_UPDATE_DOCS=1 rewrites it.</summary>
public sealed class SettingsReferenceTests
{
    private const string Marker = "<!-- The rest is generated from the declarations. -->\n";

    [Fact]
    public void The_reference_page_is_current()
    {
        var path = Path.Combine(Path.GetDirectoryName(ThisFile())!, "..", "..", "docs", "settings.md");
        var page = File.ReadAllText(path);
        var rows = Declared().Select(setting =>
            $"| `{setting.Key}` | {(setting.DefaultText.Length > 0 ? $"`{setting.DefaultText}`" : "")} "
            + $"| {setting.Expected} | {setting.Description.Replace("|", "\\|", StringComparison.Ordinal)} |\n");
        var current = page[..page.IndexOf(Marker, StringComparison.Ordinal)] + Marker
            + "\n| Key | Default | Value | Meaning |\n|---|---|---|---|\n" + string.Concat(rows);
        if (Environment.GetEnvironmentVariable("FRAMES_UPDATE_DOCS") == "1")
        {
            File.WriteAllText(path, current);
        }

        Assert.Equal(current, File.ReadAllText(path));
    }

    [Fact]
    public void Each_key_is_declared_once() =>
        Assert.DoesNotContain(Declared().CountBy(setting => setting.Key), key => key.Value > 1);

    private static string ThisFile([CallerFilePath] string path = "") => path;

    private static IEnumerable<Setting> Declared() => Directory.GetFiles(AppContext.BaseDirectory, "Frames.*.dll")
        .Where(path => !path.EndsWith(".Tests.dll", StringComparison.Ordinal))
        .SelectMany(path => Assembly.Load(Path.GetFileNameWithoutExtension(path)).GetTypes())
        .SelectMany(type => type.GetFields(BindingFlags.Static | BindingFlags.Public | BindingFlags.NonPublic))
        .Where(field => field.FieldType.IsAssignableTo(typeof(Setting)))
        .Select(field => (Setting)field.GetValue(null)!)
        .Distinct()
        .OrderBy(setting => setting.Key, StringComparer.Ordinal);
}
