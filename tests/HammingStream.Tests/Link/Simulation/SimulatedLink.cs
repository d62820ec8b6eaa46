using HammingStream.Link.Protocol;

namespace HammingStream.LinkSimulation;

/// <summary>Two of .NET's state machines on a simulated line and clock.</summary>
internal sealed class SimulatedLink : EndPair
{
    public SimulatedLink(LineModel model, int seed = 1)
        : this(model, seed, (_, options) => new LinkSettings(options))
    {
    }

    /// <param name="model">The line.</param>
    /// <param name="seed">Decides the noise, and the ends' numbers.</param>
    /// <param name="settle">Makes each side's settings from the options that suit the line.</param>
    public SimulatedLink(LineModel model, int seed, Func<int, HammingLinkOptions, LinkSettings> settle)
        : base(model, seed)
    {
        Start(0, settle(0, OptionsFor(model, 0)));
        Start(1, settle(1, OptionsFor(model, 1)));
    }

    public SimulatedEnd A => this[0];

    public SimulatedEnd B => this[1];

    public SimulatedEnd this[int side] => (SimulatedEnd)Ends[side];

    /// <summary>Gives a side a new connection, as a reboot or a reconnection does.</summary>
    public SimulatedEnd Restart(int side) => Start(side, this[side].Settings);

    private SimulatedEnd Start(int side, LinkSettings settings)
    {
        var end = new SimulatedEnd(settings, NextId(), Now);
        Ends[side] = end;
        return end;
    }
}
