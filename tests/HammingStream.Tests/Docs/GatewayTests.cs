using System.Diagnostics;
using System.Text;
using Microsoft.Win32.SafeHandles;

namespace HammingStream.Tests;

/// <summary>Runs the manual's service against a device that is plugged in late, replugged and restarted.</summary>
[Trait("Needs", "Host")]
public class GatewayTests
{
    private const int MostLines = 25;

    [LinuxFact]
    [Trait("Length", "Long")]
    public async Task The_gateway_loses_nothing_over_a_replug_and_reports_a_restart()
    {
        string source = Assert.Single(Manual.Pages.SelectMany(ExampleProgram.SourcesIn), ExampleProgram.IsService);
        Assert.InRange(source.AsSpan(source.IndexOf("sealed class", StringComparison.Ordinal)).Count('\n'), 1, MostLines);
        using var folder = new Folder();
        using var program = new ExampleProgram(source);
        using Process gateway = await program.StartAsync(folder, "--port=./port");
        try
        {
            await AwaitLogAsync(gateway, "Application started");
            Adapter adapter = null;
            ValueTask<Stream> PlugIn(CancellationToken cancellationToken) => new(adapter = new Adapter(folder.PathOf("port")));

            await using HammingLink device = await HammingLink.ConnectAsync(PlugIn);
            await ReportAsync(device, "before the replug");
            adapter.Dispose();
            await ReportAsync(device, "during the replug");
            await AwaitLogAsync(gateway, "before the replug");
            Assert.DoesNotContain("warn", await AwaitLogAsync(gateway, "during the replug"));

            adapter.IsCut = true;
            device.Abort();
            await device.DisposeAsync();
            await using HammingLink restarted = await HammingLink.ConnectAsync(PlugIn);
            await ReportAsync(restarted, "after the restart");
            Assert.Contains("The peer has restarted", await AwaitLogAsync(gateway, "after the restart"));

            await folder.RunAsync("bash", "-c", $"kill {gateway.Id}");
            await restarted.Closed.WaitAsync(Sample.Patience);
            await gateway.WaitForExitAsync().WaitAsync(Sample.Patience);
            Assert.Equal(0, gateway.ExitCode);
        }
        finally
        {
            gateway.Kill();
        }
    }

    private static async Task ReportAsync(HammingLink device, string reading)
    {
        await device.SendAsync(Encoding.ASCII.GetBytes(reading));
        Assert.Equal(Encoding.ASCII.GetBytes(reading), await device.ReceiveAsync().AsTask().WaitAsync(Sample.Patience));
    }

    /// <summary>Returns the log's next lines, up to one that holds a phrase.</summary>
    private static async Task<string> AwaitLogAsync(Process gateway, string phrase)
    {
        string log = "";
        while (!log.Contains(phrase))
        {
            log += await gateway.StandardOutput.ReadLineAsync().WaitAsync(Sample.Patience) ?? throw new EndOfStreamException(log);
        }

        return log;
    }

    /// <summary>The device's end of a port that has a name until it is disposed.</summary>
    private sealed class Adapter : UnseekableStream
    {
        private readonly PseudoTerminal _terminal = new();
        private readonly SafeFileHandle _holder;
        private readonly string _name;

        public Adapter(string name)
        {
            _name = name;
            _holder = _terminal.OpenRaw();
            File.CreateSymbolicLink(name, _terminal.Path);
        }

        public bool IsCut { get; set; }

        public override int Read(byte[] buffer, int offset, int count) => _terminal.Master.Read(buffer, offset, count);

        public override void Write(byte[] buffer, int offset, int count) => _terminal.Master.Write(buffer, offset, IsCut ? 0 : count);

        protected override void Dispose(bool disposing)
        {
            File.Delete(_name);
            _holder.Dispose();
            _terminal.Dispose();
            base.Dispose(disposing);
        }
    }
}
