using System.Text.RegularExpressions;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;

namespace HammingStream.Tests;

/// <summary>
/// Compiles each C# block of the manual as a whole program, and runs it in a process of its own. It must print what its
/// "// Prints:" comments say. Its one argument is a serial port that echoes bytes, or messages if it opens a link there.
/// </summary>
[Trait("Needs", "Host")]
public partial class ExampleTests
{
    private const string ImplicitUsings =
        "global using System; global using System.IO; global using System.Linq; global using System.Net.Http; global using System.Threading.Tasks;";

    private static readonly string Home = AppContext.BaseDirectory;

    private static readonly MetadataReference[] References =
        [.. ((string)AppContext.GetData("TRUSTED_PLATFORM_ASSEMBLIES")).Split(Path.PathSeparator).Select(path => MetadataReference.CreateFromFile(path))];

    public static TheoryData<string, int> Examples
    {
        get
        {
            var all = new TheoryData<string, int>();
            foreach (string page in Manual.Pages)
            {
                for (int index = 0; index < BlocksOf(page).Count; index++)
                {
                    all.Add(page, index);
                }
            }

            return all;
        }
    }

    [LinuxTheory]
    [MemberData(nameof(Examples))]
    public async Task An_example_compiles_and_prints_what_it_says(string page, int index)
    {
        string source = BlocksOf(page)[index].Groups[1].Value;
        using var folder = new Folder();
        CSharpCompilation compilation = CSharpCompilation.Create(
            "Example",
            [CSharpSyntaxTree.ParseText(source), CSharpSyntaxTree.ParseText(ImplicitUsings)],
            References,
            new CSharpCompilationOptions(OutputKind.ConsoleApplication, nullableContextOptions: NullableContextOptions.Enable));

        // Beside the tests, so that it finds their dependencies.
        string program = Path.Join(Home, $"example-{Guid.NewGuid():N}.dll"), tests = Path.Join(Home, "HammingStream.Tests");
        using var port = new PseudoTerminal();
        _ = source.Contains("HammingLink.ConnectAsync(port") ? EchoMessagesAsync(port) : Link.Relay(port.Master, port.Master);
        try
        {
            Assert.DoesNotContain(compilation.Emit(program).Diagnostics, each => each.Severity >= DiagnosticSeverity.Warning && each.Location.IsInSource);
            Exit exit = await folder.RunAsync(Folder.Dotnet, "exec", "--runtimeconfig", $"{tests}.runtimeconfig.json", "--depsfile", $"{tests}.deps.json", program, port.Path);
            Assert.Equal(new Exit(0, string.Concat(Promise().Matches(source).Select(match => match.Groups[1].Value + "\n")), ""), exit);
            Assert.NotEmpty(exit.Output);
        }
        finally
        {
            File.Delete(program);
        }
    }

    private static async Task EchoMessagesAsync(PseudoTerminal port)
    {
        await using HammingLink link = await HammingLink.ConnectAsync(new QuirkyLine(port.Master), leaveOpen: true);
        while (await link.ReceiveAsync() is { } request)
        {
            await link.SendAsync(request);
        }
    }

    private static MatchCollection BlocksOf(string page) => Block().Matches(Manual.Read(page));

    [GeneratedRegex(@"^```(?:csharp|cs|c#)\n(.*?)^```", RegexOptions.Singleline | RegexOptions.Multiline | RegexOptions.IgnoreCase)]
    private static partial Regex Block();

    [GeneratedRegex("// Prints: (.*)")]
    private static partial Regex Promise();
}
