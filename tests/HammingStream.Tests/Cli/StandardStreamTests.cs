namespace HammingStream.Tests;

/// <summary>A pseudo-terminal in raw mode stands for a serial port.</summary>
[Trait("Length", "Long")]
public class StandardStreamTests : ToolTest
{
    [LinuxTheory]
    [InlineData("encode -f < data")]
    [InlineData("encode -fcv data")]
    public async Task A_serial_port_gets_the_data_and_nothing_else(string arguments)
    {
        using var port = new PseudoTerminal();
        Task<Exit> sending = ExpectAsync(0, $"exec > {port.Path}; stty raw -echo <&1; TERM=xterm hamming {arguments} && printf end");
        byte[] expected = [.. Encoded, .. "end"u8];
        Wire.AssertSame(expected, await port.Master.TakeAsync(expected.Length));
        await sending;
    }

    [LinuxFact]
    public async Task A_serial_port_is_read_as_it_is_set_up()
    {
        using var port = new PseudoTerminal();

        // With these settings, two seconds of silence end the input.
        Task<Exit> receiving = ExpectAsync(0, $"""
            exec < {port.Path}; stty raw -echo min 0 time 20; before=$(stty -g); printf ready > {port.Path}
            TERM=xterm hamming -d > out && test "$(stty -g)" = "$before"
            """);
        await port.Master.TakeAsync("ready".Length);
        await Task.WhenAll(receiving, port.Master.WriteAsync(Encoded).AsTask()).WaitAsync(Sample.Patience);
        Wire.AssertSame(Data, Files["out"]);
    }

    [LinuxTheory]
    [InlineData("-d", true)]
    [InlineData("", false)]
    public async Task What_came_from_a_port_is_in_the_output_file_after_an_interrupt(string flags, bool decodes)
    {
        using var port = new PseudoTerminal();
        byte[] data = Data[..100];
        Task<Exit> logging = ExpectAsync(143, $"""
            exec < {port.Path}; stty raw -echo; "$@" {flags} -o log < {port.Path} & printf ready > {port.Path}
            until test -s log; do sleep 0.05; done; kill $!; wait $!
            """);
        await port.Master.TakeAsync("ready".Length);
        await port.Master.WriteAsync(decodes ? Wire.Encode(data, HammingOptions.Framed) : data);
        await logging;
        Wire.AssertSame(data, decodes ? Files["log"] : Wire.Decode(Files["log"], Wire.Skip).Data);
    }

    [LinuxFact]
    public async Task Pipes_that_were_left_non_blocking_are_waited_for()
    {
        await ExpectAsync(0, """
            unblock() { dd iflag=nonblock oflag=nonblock count=0 status=none; }
            { sleep 1; cat data; } | { unblock; hamming; } | { sleep 2; cat > out; }; hamming -d < out > back
            """);
        Wire.AssertSame(Data, Files["back"]);
    }

    [LinuxTheory]
    [InlineData("encode -o out <&-")]
    [InlineData("verify <&-")]
    [InlineData("encode -c data >&-")]
    [InlineData("encode -c data <&- >&-")]
    [InlineData("decode -c data.ham <&- >&-")]
    [InlineData("verify --json data.ham <&- >&-")]
    public async Task A_closed_standard_stream_is_an_error(string arguments)
    {
        await ExpectAsync(1, $"\"$@\" {arguments} 2> error");
        await ExpectAsync(0, "grep 'standard .*put: Bad file descriptor' error && test ! -e out");
    }

    [LinuxFact]
    public async Task Named_files_need_no_standard_streams()
    {
        await ExpectAsync(0, "\"$@\" encode data -o out <&- >&- 2>&-");
        Wire.AssertSame(Archived, Files["out"]);
    }

    [LinuxFact]
    public async Task A_file_shared_with_other_commands_is_written_in_turn()
    {
        await ExpectAsync(0, "{ printf a; hamming < data; printf z; } > out");
        Wire.AssertSame([(byte)'a', .. Encoded, (byte)'z'], Files["out"]);
    }
}
