namespace HammingStream.Tests;

[Trait("Length", "Long")]
public class OutputSafetyTests : ToolTest
{
    [LinuxTheory]
    [InlineData(1)]
    [InlineData(0)]
    public async Task The_temporary_file_of_a_private_input_is_private(int unnamed)
    {
        Exit exit = await ExpectAsync(0, $"""
            truncate -s 64G big; chmod 600 big; umask 0; HAMMING_TMPFILE={unnamed} "$@" encode big &
            stat -L -c %a $({AwaitTemporaryFile}); kill $!; wait
            """);
        Assert.Equal("600\n", exit.Output);
    }

    [LinuxTheory]
    [InlineData("hamming encode")]
    [InlineData("hamming encode -f")]
    public async Task A_FIFO_is_written_directly(string command)
    {
        await ExpectAsync(0, $"mkfifo fifo; cat fifo > out & {command} data -o fifo; wait; test -p fifo");
        Wire.AssertSame(Encoded, Files["out"]);
    }

    [LinuxFact]
    public async Task Force_overwrites_through_a_symlink()
    {
        await ExpectAsync(0, "echo old > target; ln -s target link; hamming encode -f data -o link && test -L link");
        Wire.AssertSame(Archived, Files["target"]);
    }

    [LinuxTheory]
    [InlineData(1)]
    [InlineData(0)]
    public async Task A_file_that_appears_meanwhile_is_not_overwritten(int unnamed)
    {
        await ExpectAsync(1, $"""
            mkfifo fifo; HAMMING_TMPFILE={unnamed} "$@" encode -o out < fifo &
            exec 3> fifo; {AwaitTemporaryFile}; cp data out; exec 3>&-; wait $!
            """);
        Assert.Equal(["data", "data.ham", "fifo", "out"], Files.Names);
        Wire.AssertSame(Data, Files["out"]);
    }

    [LinuxTheory]
    [InlineData(1)]
    [InlineData(0)]
    public async Task An_output_made_from_a_pipe_follows_the_umask(int unnamed)
    {
        Exit exit = await ExpectAsync(0, $"umask 027; cat data | HAMMING_TMPFILE={unnamed} hamming -o out && stat -c %a out");
        Assert.Equal("640\n", exit.Output);
        Wire.AssertSame(Archived, Files["out"]);
    }
}
