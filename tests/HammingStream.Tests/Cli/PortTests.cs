using System.Text;

namespace HammingStream.Tests;

/// <summary>How the tool opens a port, and keeps it.</summary>
public class PortTests : ToolLineTest
{
    // Waits until the tool has the port's lock.
    private const string AwaitLock = "until grep -qs FLOCK /proc/$!/fdinfo/*; do sleep 0.01; kill -0 $! || exit; done";

    [LinuxTheory]
    [InlineData("", "")]
    [InlineData("--rts off", "DTR on, RTS off\n")]
    [InlineData("--dtr off --rts off", "DTR on, RTS off\nDTR off, RTS off\n")]
    [InlineData("--dtr OFF", "DTR off, RTS on\n")]
    [Trait("Length", "Long")]
    public async Task The_control_lines_pass_through_no_state_that_resets_an_ESP32_unless_it_is_asked_for(string options, string changes)
    {
        string preload = await ControlLines.BuildAsync(Files);
        await ExpectAsync(1, $": > log; {preload} CONTROL_LINES_LOG=log hamming link {NearPort} --timeout 1 {options}");
        Assert.Equal(changes, Encoding.ASCII.GetString(Files["log"]));
    }

    [LinuxFact]
    public Task A_port_that_another_program_has_locked_is_refused() =>
        ExpectRefusalAsync(1, $"flock {Near} \"$@\" send small {NearPort}", $"{Near}: Another program has locked the port");

    [LinuxFact]
    public Task The_tool_locks_its_port() =>
        ExpectAsync(0, $"\"$@\" receive -o out {NearPort} & {AwaitLock}; kill $!");

    [LinuxFact]
    [Trait("Length", "Long")]
    public async Task A_transfer_survives_a_replug()
    {
        using var replacement = new PseudoTerminal();
        using var holder = replacement.OpenRaw();
        using var far = new PseudoTerminal();
        using var farHolder = far.OpenRaw();
        var adapter = new PseudoTerminal();
        using var adapterHolder = adapter.OpenRaw();
        File.CreateSymbolicLink(Files.PathOf("port"), adapter.Path);
        Task<Exit> tools = ExpectAsync(0, $"""
            hamming receive -q -o out --port {far.Path} --baud 4000000 &
            hamming send -q data --port port --baud 4000000 && wait $!
            """);

        Stream towardsSender = adapter.Master;
        _ = Task.Factory.StartNew(() => Record.Exception(CopyAnswers), TaskCreationOptions.LongRunning);
        await Task.Factory.StartNew(CopyHalfOfTheFile, TaskCreationOptions.LongRunning).WaitAsync(Sample.Patience);
        File.Delete(Files.PathOf("port"));
        Volatile.Write(ref towardsSender, replacement.Master);
        adapter.Dispose();

        await Task.Delay(TimeSpan.FromSeconds(1));
        _ = Link.Relay(replacement.Master, far.Master);
        File.CreateSymbolicLink(Files.PathOf("port"), replacement.Path);
        await tools;
        Wire.AssertSame(Data, Files["out"]);

        void CopyHalfOfTheFile()
        {
            byte[] buffer = new byte[4096];
            for (int total = 0, count; total < Data.Length / 2; total += count)
            {
                count = adapter.Master.Read(buffer);
                far.Master.Write(buffer, 0, count);
            }
        }

        void CopyAnswers()
        {
            byte[] buffer = new byte[4096];
            while (far.Master.Read(buffer) is > 0 and int count)
            {
                // The adapter may be unplugged under the write.
                _ = Record.Exception(() => Volatile.Read(ref towardsSender).Write(buffer, 0, count));
            }
        }
    }
}
