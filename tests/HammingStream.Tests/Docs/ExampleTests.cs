using System.Diagnostics;
using System.Text.RegularExpressions;

namespace HammingStream.Tests;

/// <summary>
/// Compiles each C# block of the manual as a whole program, and runs it in a process of its own. It must print what its
/// "// Prints:" comments say. Its one argument is a serial port that echoes bytes, or messages if it opens a link there.
/// </summary>
[Trait("Needs", "Host")]
public partial class ExampleTests
{
    public static TheoryData<string, int> Examples
    {
        get
        {
            var all = new TheoryData<string, int>();
            foreach (string page in Manual.Pages)
            {
                // A service never ends, and has a test of its own.
                foreach ((int index, _) in ExampleProgram.SourcesIn(page).Index().Where(each => !ExampleProgram.IsService(each.Item)))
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
        string source = ExampleProgram.SourcesIn(page)[index];
        using var folder = new Folder();
        using var program = new ExampleProgram(source);
        using var port = new PseudoTerminal();
        _ = source.Contains("HammingLink.ConnectAsync(port") ? EchoMessagesAsync(port) : Link.Relay(port.Master, port.Master);

        Process running = await program.StartAsync(folder, port.Path);
        running.StandardInput.Close();
        Exit exit = await Folder.FinishAsync(running);
        Assert.Equal(new Exit(0, string.Concat(Promise().Matches(source).Select(match => match.Groups[1].Value + "\n")), ""), exit);
        Assert.NotEmpty(exit.Output);
    }

    private static async Task EchoMessagesAsync(PseudoTerminal port)
    {
        await using HammingLink link = await HammingLink.ConnectAsync(new QuirkyLine(port.Master), leaveOpen: true);
        while (await link.ReceiveAsync() is { } request)
        {
            await link.SendAsync(request);
        }
    }

    [GeneratedRegex("// Prints: (.*)")]
    private static partial Regex Promise();
}
