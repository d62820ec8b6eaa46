using System.Net;
using System.Net.Sockets;

namespace HammingStream.Tests;

[Trait("DiffersBy", "ToolBuild")]
public class LinkCommandTests : ToolLineTest
{
    // Standard input stays open, and gives nothing.
    private const string IdleInput = "mkfifo idle; exec <> idle; rm idle";

    [LinuxFact]
    public async Task A_reply_that_starts_after_the_end_of_the_request_arrives_whole()
    {
        // The far end answers only when it has seen the end of its output.
        await ExpectAsync(0, $"""
            mkfifo request reply; (cat request > kept; cat kept) > reply &
            "$@" link {FarPort} < reply > request &
            hamming link {NearPort} < small > out && wait $!
            """);
        Wire.AssertSame(Small, Files["out"]);
    }

    [LinuxFact]
    [Trait("Length", "Long")]
    public async Task A_socket_that_is_both_input_and_output_shows_the_end_of_the_request()
    {
        using var listener = new TcpListener(IPAddress.Loopback, port: 0);
        listener.Start();
        int port = ((IPEndPoint)listener.LocalEndpoint).Port;
        Task<Exit> tools = ExpectAsync(0, $"""
            hamming link {FarPort} <> /dev/tcp/127.0.0.1/{port} >&0 &
            hamming link {NearPort} < small > out && wait $!
            """);
        using (TcpClient server = await listener.AcceptTcpClientAsync().WaitAsync(Sample.Patience))
        {
            var request = new MemoryStream();
            await server.GetStream().CopyToAsync(request).WaitAsync(Sample.Patience);
            await server.GetStream().WriteAsync(request.ToArray());
        }

        await tools;
        Wire.AssertSame(Small, Files["out"]);
    }

    [LinuxFact]
    [Trait("Length", "Long")]
    public async Task Both_directions_run_at_once_and_a_slow_reader_loses_nothing()
    {
        Exit exit = await ExpectAsync(0, $"""
            hamming link {FarPort} --timeout 4 < small | (sleep 8; cat > there) &
            hamming link -v {NearPort} --timeout 4 < data > here && wait $!
            """);
        Wire.AssertSame(Data, Files["there"]);
        Wire.AssertSame(Small, Files["here"]);
        Assert.Equal($"{Near}: sent 200,000 bytes, received 20,000 bytes\n", exit.Errors);
    }

    [LinuxFact]
    [Trait("Length", "Long")]
    public async Task Input_is_cut_to_the_size_that_the_device_takes()
    {
        Task<Exit> tool = ExpectAsync(0, $"printf ab | hamming link {NearPort}");
        HammingLink device = await StartDeviceAsync(maxMessageSize: 1);
        Assert.Equal("a"u8.ToArray(), await NextAsync(device));
        Assert.Equal("b"u8.ToArray(), await NextAsync(device));
        Assert.Null(await NextAsync(device));
        await device.SendAsync("bye"u8.ToArray());
        await device.CompleteAsync();
        Assert.Equal("bye", (await tool).Output);
    }

    [LinuxTheory]
    [InlineData(false)]
    [InlineData(true)]
    [Trait("Length", "Long")]
    public async Task A_far_end_that_dies_is_reported_while_the_input_is_idle(bool hasCompleted)
    {
        Task<Exit> tool = ExpectAsync(1, $"{IdleInput}; hamming link {NearPort} --timeout 4");
        HammingLink device = await StartDeviceAsync();
        await device.SendAsync("last words"u8.ToArray());
        await (hasCompleted ? device.CompleteAsync() : device.FlushAsync());
        UnplugDevice();
        Exit exit = await tool;
        Assert.Equal("last words", exit.Output);
        Assert.Equal($"hamming: {Near}: The far end has not answered for 4 s.\n", exit.Errors);
    }

    [LinuxFact]
    [Trait("Length", "Long")]
    public async Task Data_that_the_line_always_spoils_is_not_put_down_to_silence()
    {
        // A hello has 53 bytes, and a probe under 32. Packets of data shrink when they are lost, but not that far.
        const string DropData =
            "perl -e '(length() < 32 or length() == 53) and syswrite STDOUT, $_ while sysread STDIN, $_, 4096'";
        Exit exit = await ExpectAsync(1, $"""
            mkfifo there back wire; {DropData} <> wire 1<> there & filter=$!
            "$@" receive -q -o out <> there 1<> back 2> /dev/null & receiver=$!
            hamming send data --timeout 4 <> back 1<> wire; status=$?; kill $filter $receiver; wait; exit $status
            """);
        Assert.Contains("no data has reached it for 4 s", exit.Errors);
    }

    [LinuxFact]
    [Trait("Length", "Long")]
    public async Task A_port_that_goes_away_before_a_connection_is_reported()
    {
        var port = new PseudoTerminal();
        using var holder = port.OpenRaw();
        Task<Exit> tool = ExpectAsync(1, $"{IdleInput}; hamming link --port {port.Path} --timeout 1000");
        await port.Master.TakeAsync(1);
        port.Dispose();
        Assert.StartsWith($"hamming: {port.Path}: The port went away", (await tool).Errors);
    }

    [LinuxFact]
    [Trait("Length", "Long")]
    public async Task An_output_that_fails_ends_both_ends_with_an_error()
    {
        Exit exit = await ExpectAsync(0, $"""
            hamming link {FarPort} < /dev/null > /dev/full &
            hamming link {NearPort} < data; near=$?; wait $!; echo $near $?
            """);
        Assert.Equal("1 1\n", exit.Output);
        Assert.Contains("standard output: No space left", exit.Errors);
        Assert.Contains("The far end has given up", exit.Errors);
    }
}
