using System.Diagnostics;

namespace HammingStream.Tests;

/// <summary>Runs the real tool from a shell, in a folder that starts with the files data and data.ham.</summary>
[Trait("Needs", "Host")]
public abstract class ToolTest : IDisposable
{
    /// <summary>What runs the tool: the build beside the tests, unless HAMMING_COMMAND names another.</summary>
    private protected static readonly string[] Command = Environment.GetEnvironmentVariable("HAMMING_COMMAND")?.Split(' ')
        ?? [Folder.Dotnet, Path.Join(AppContext.BaseDirectory, "HammingStream.Cli.dll")];

    private protected static readonly byte[] Data = Sample.Bytes(200_000);
    private protected static readonly byte[] Encoded = Wire.Encode(Data, HammingOptions.Framed);
    private protected static readonly byte[] Archived = Wire.Encode(Data, HammingOptions.Archive);

    /// <summary>The second frame is beyond repair.</summary>
    private protected static readonly byte[] Ruined = Encoded.Overwritten(120_000, Sample.Bytes(60_000));

    private protected static readonly byte[] Noisy = Encoded.Flipped(5, 100_000, 2_000_000);

    /// <summary>Runs the tool so that permissions apply to it. Root may do anything unless it gives up its capabilities.</summary>
    private protected static readonly string Unprivileged =
        Environment.IsPrivilegedProcess ? "setpriv --bounding-set=-all --inh-caps=-all \"$@\"" : "hamming";

    /// <summary>Prints a path to the temporary file of the last background job, once it has one, with or without a name.</summary>
    private protected const string AwaitTemporaryFile =
        "until { find /proc/$!/fd -lname '*/#*' -o -lname '*/.hamming-*' 2>&-; :; } | grep . || ! kill -0 $!; do sleep 0.01; done";

    private protected ToolTest() => (Files["data"], Files["data.ham"]) = (Data, Encoded);

    private protected Folder Files { get; } = new();

    public void Dispose()
    {
        Clean();
        Files.Dispose();
        GC.SuppressFinalize(this);
    }

    /// <summary>Releases what a subclass holds.</summary>
    private protected virtual void Clean()
    {
    }

    private protected Task<Exit> RunAsync(string script) => Files.RunAsync("bash", Arguments(script));

    private protected Process Start(string script) => Files.Start("bash", Arguments(script));

    private protected async Task<Exit> ExpectAsync(int status, string script)
    {
        Exit exit = await RunAsync(script);
        Assert.True(exit.Status == status, exit.ToString());

        // No message names a type or an option of the library, or of the runtime.
        Assert.DoesNotMatch(@"Hamming[A-Z]|System\.|Exception|Parameter '", exit.Errors);
        return exit;
    }

    /// <summary>The script fails with one line that holds each of the phrases, and leaves the folder as it was.</summary>
    private protected async Task ExpectRefusalAsync(int status, string script, params string[] phrases)
    {
        string[] before = Files.Names;
        string line = Assert.Single((await ExpectAsync(status, script)).Errors.TrimEnd('\n').Split('\n'));
        Assert.All(phrases, phrase => Assert.Contains(phrase, line));
        Assert.Equal(before, Files.Names);
        Wire.AssertSame(Data, Files["data"]);
        Wire.AssertSame(Encoded, Files["data.ham"]);
    }

    // "$@" runs the tool too, for scripts that exec it or pass it to another program.
    private static string[] Arguments(string script) =>
        ["-c", $"set -o pipefail; tool=(\"$@\"); hamming() {{ \"${{tool[@]}}\" \"$@\"; }}; {script}", "bash", .. Command];
}
