using System.IO.Ports;
using Microsoft.Win32.SafeHandles;

namespace HammingStream.Tests;

/// <summary>
/// Runs the tool on a cable that flips one bit in 1,009. The tool's end is <see cref="Near"/>. The far end is the tool
/// again, or a link of the test's own that stands in for firmware.
/// </summary>
public abstract class ToolLineTest : ToolTest
{
    private const int BaudRate = 4_000_000;

    private readonly PseudoTerminal _near = new();
    private readonly PseudoTerminal _far = new();

    // A pseudo-terminal hangs up when nothing has it open.
    private readonly SafeFileHandle[] _holders;
    private SerialPort _devicePort;
    private HammingLink _device;

    private protected ToolLineTest()
    {
        _holders = [_near.OpenRaw(), _far.OpenRaw()];
        _ = Link.Relay(_near.Master, _far.Master);
        _ = Link.Relay(_far.Master, _near.Master);
        Files["small"] = Small;
    }

    private protected static byte[] Small { get; } = Sample.Bytes(20_000);

    private protected string Near => _near.Path;

    private protected string Far => _far.Path;

    private protected string NearPort => $"--port {Near} --baud {BaudRate}";

    private protected string FarPort => $"--port {Far} --baud {BaudRate}";

    private protected override void Clean()
    {
        UnplugDevice();
        Array.ForEach(_holders, holder => holder.Dispose());
        _near.Dispose();
        _far.Dispose();
    }

    private protected static async Task<byte[]> NextAsync(HammingLink device) =>
        await device.ReceiveAsync().AsTask().WaitAsync(Sample.Patience);

    /// <summary>Connects a link at the far end. One that was there before loses its power.</summary>
    private protected async Task<HammingLink> StartDeviceAsync(int maxMessageSize = 128)
    {
        UnplugDevice();
        _devicePort = new SerialPort(Far, BaudRate);
        _devicePort.Open();
        var options = new HammingLinkOptions { BaudRate = BaudRate, MaxMessageSize = maxMessageSize };
        _device = await HammingLink.ConnectAsync(_devicePort.BaseStream, options with { Timeout = Sample.Patience });
        return _device;
    }

    /// <summary>Ends the far end's link with no word to the tool.</summary>
    private protected void UnplugDevice()
    {
        _devicePort?.Dispose();
        _device?.Abort();
        _device?.Dispose();
    }
}
