using System.Diagnostics;
using System.Text.RegularExpressions;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;

namespace HammingStream.Tests;

/// <summary>A C# block of the manual, compiled as a whole program.</summary>
internal sealed partial class ExampleProgram : IDisposable
{
    private const string ImplicitUsings =
        "global using System; global using System.IO; global using System.Linq; global using System.Net.Http; "
        + "global using System.Threading; global using System.Threading.Tasks;";

    private static readonly string Tests = Path.Join(AppContext.BaseDirectory, "HammingStream.Tests");

    private static readonly MetadataReference[] References =
        [.. ((string)AppContext.GetData("TRUSTED_PLATFORM_ASSEMBLIES")).Split(Path.PathSeparator).Select(path => MetadataReference.CreateFromFile(path))];

    // Beside the tests, so that it finds their dependencies.
    private readonly string _path = Path.Join(AppContext.BaseDirectory, $"example-{Guid.NewGuid():N}.dll");
    private readonly bool _setsControlLines;

    public ExampleProgram(string source)
    {
        _setsControlLines = source.Contains("DtrEnable");
        CSharpCompilation compilation = CSharpCompilation.Create(
            "Example",
            [CSharpSyntaxTree.ParseText(source), CSharpSyntaxTree.ParseText(ImplicitUsings)],
            References,
            new CSharpCompilationOptions(OutputKind.ConsoleApplication, nullableContextOptions: NullableContextOptions.Enable));
        using var image = new MemoryStream();
        Assert.DoesNotContain(compilation.Emit(image).Diagnostics, each => each.Severity >= DiagnosticSeverity.Warning && each.Location.IsInSource);
        File.WriteAllBytes(_path, image.ToArray());
    }

    public static string[] SourcesIn(string page) => [.. Block().Matches(Manual.Read(page)).Select(match => match.Groups[1].Value)];

    /// <summary>Whether it runs until it is stopped.</summary>
    public static bool IsService(string source) => source.Contains(": BackgroundService");

    public async Task<Process> StartAsync(Folder folder, string argument)
    {
        string[] environment = _setsControlLines ? [await ControlLines.BuildAsync(folder)] : [];
        string[] dependencies = ["--runtimeconfig", $"{Tests}.runtimeconfig.json", "--depsfile", $"{Tests}.deps.json"];
        return folder.Start("env", [.. environment, Folder.Dotnet, "exec", .. dependencies, _path, argument]);
    }

    public void Dispose() => File.Delete(_path);

    [GeneratedRegex(@"^```(?:csharp|cs|c#)\n(.*?)^```", RegexOptions.Singleline | RegexOptions.Multiline | RegexOptions.IgnoreCase)]
    private static partial Regex Block();
}
