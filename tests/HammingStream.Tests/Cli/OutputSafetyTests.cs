using System.Diagnostics;

namespace HammingStream.Tests;

public class OutputSafetyTests : ToolTest
{
    [LinuxTheory]
    [InlineData("INT", 130)]
    [InlineData("TERM", 143)]
    public async Task A_signal_removes_the_temporary_file_and_keeps_the_old_output(string signal, int status)
    {
        // A test runner started in the background would pass on an ignored SIGINT.
        Process tool = Start("exec env --default-signal=INT \"$@\" encode -f -o data.ham");
        await ExpectAsync(0, $"until compgen -G '.hamming-*' > /dev/null; do sleep 0.02; done; kill -{signal} {tool.Id}");
        Assert.Equal(new Exit(status, "", ""), await Folder.FinishAsync(tool));
        Assert.Equal(["data", "data.ham"], Files.Names);
        Wire.AssertSame(Encoded, Files["data.ham"]);
    }

    [LinuxFact]
    public async Task The_temporary_file_of_a_private_input_is_private()
    {
        Exit exit = await ExpectAsync(0, """
            truncate -s 64G big; chmod 600 big; umask 0; "$@" encode big &
            until stat -c %a .hamming-* 2> /dev/null; do sleep 0.01; done; kill $!; wait
            """);
        Assert.Equal("600\n", exit.Output);
    }

    [LinuxTheory]
    [InlineData("hamming encode")]
    [InlineData("HAMMING_STATX=0 hamming encode -f")]
    public async Task A_FIFO_is_written_directly(string command)
    {
        await ExpectAsync(0, $"mkfifo fifo; cat fifo > out & {command} data -o fifo; wait; test -p fifo");
        Wire.AssertSame(Encoded, Files["out"]);
    }

    [LinuxFact]
    public async Task Force_overwrites_through_a_symlink()
    {
        await ExpectAsync(0, "echo old > target; ln -s target link; hamming encode -f data -o link && test -L link");
        Wire.AssertSame(Encoded, Files["target"]);
    }
}
