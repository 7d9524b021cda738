using System.Runtime.CompilerServices;
using System.Text;
using Frames.Catalyst.Functions;

namespace Frames.Catalyst.Tests.Functions;

/// <summary>
/// Keeps the tables of docs/functions.md equal to the declarations. FRAMES_UPDATE_DOCS=1 rewrites them.
/// </summary>
public class FunctionReferenceTests
{
    private const string Marker = "<!-- The rest is generated from the declarations. -->\n";

    [Fact]
    public void The_reference_page_is_current()
    {
        var path = Path.Combine(Path.GetDirectoryName(ThisFile())!, "..", "..", "..", "docs", "functions.md");
        var page = File.ReadAllText(path);
        var current = page[..page.IndexOf(Marker, StringComparison.Ordinal)] + Marker + Tables();
        if (Environment.GetEnvironmentVariable("FRAMES_UPDATE_DOCS") == "1")
        {
            File.WriteAllText(path, current);
        }

        Assert.Equal(current, File.ReadAllText(path));
    }

    [Fact]
    public void Each_name_is_in_one_family()
    {
        var names = FunctionRegistry.Families
            .SelectMany(family => family.Functions.SelectMany(function => function.Names).Distinct());

        Assert.Equal(FunctionRegistry.Names, names);
    }

    private static string ThisFile([CallerFilePath] string path = "") => path;

    private static string Tables()
    {
        var text = new StringBuilder();
        foreach (var family in FunctionRegistry.Families)
        {
            text.Append("\n## ").Append(family.Title);
            text.Append("\n\n| Function | Gives | Example | Result |\n| --- | --- | --- | --- |\n");
            foreach (var function in family.Functions)
            {
                var aliases = string.Join(", ", function.Names.Skip(1).Select(Code));
                string[] cells =
                [
                    Code(function.Names[0] + function.Header[function.Header.IndexOf('(')..]),
                    function.Description + (aliases == "" ? "" : $" Also {aliases}.")
                        + (function.IsBoxed ? " *Boxed.*" : ""),
                    Code(function.Example),
                    Code(function.Result),
                ];
                text.Append("| ").AppendJoin(" | ", cells.Select(cell => cell.Replace("|", @"\|"))).Append(" |\n");
            }
        }

        return text.ToString();
    }

    private static string Code(string text) => $"`{text}`";
}
