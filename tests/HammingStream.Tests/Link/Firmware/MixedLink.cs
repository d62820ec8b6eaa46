using HammingStream.Link.Protocol;
using HammingStream.LinkSimulation;

namespace HammingStream.Tests;

/// <summary>.NET's state machine at side 0 and the C end at side 1, on a simulated line and clock.</summary>
internal sealed class MixedLink : EndPair, IDisposable
{
    private readonly HammingLinkOptions _netOptions;
    private readonly HammingLinkOptions _deviceOptions;
    private readonly NativeLink _build;

    /// <param name="model">The line. It is made a shared wire if the mode takes turns.</param>
    /// <param name="netMode">The mode of .NET's end.</param>
    /// <param name="build">The library of the C end.</param>
    public MixedLink(LineModel model, HammingLinkMode netMode, string build = NativeLink.Current)
        : this(model, new() { Mode = netMode }, new() { Mode = Handshake.CounterpartOf(netMode) }, build)
    {
    }

    public MixedLink(LineModel model, HammingLinkOptions net, HammingLinkOptions device, string build = NativeLink.Current)
        : base(net.Mode == HammingLinkMode.FullDuplex ? model : model.AsHalfDuplex(), seed: 1)
    {
        _netOptions = net with { BaudRate = model.BaudRate };
        _deviceOptions = device with { BaudRate = model.BaudRate };
        _build = NativeLink.Load(build);
        RestartNet();
        RestartDevice();
    }

    public SimulatedEnd Net => (SimulatedEnd)Ends[0];

    public NativeEnd Device => (NativeEnd)Ends[1];

    public void RestartNet() => Ends[0] = new SimulatedEnd(new LinkSettings(_netOptions), NextId(), Now)
    {
        Messages = Messages.Mixed(NativeEnd.MaxMessage),
    };

    /// <summary>The device has the same boot id every time.</summary>
    public void RestartDevice()
    {
        Device?.Dispose();
        Ends[1] = new NativeEnd(_build, _deviceOptions, bootId: 2, Now);
    }

    public void Dispose() => Device.Dispose();
}
