using System.Diagnostics;
using System.Runtime.InteropServices;
using HammingStream.LinkSimulation;
using HammingStream.Tests;
using Microsoft.Win32.SafeHandles;

namespace HammingStream.Benchmarks;

/// <summary>Two raw pseudo-terminals, joined in real time by a simulated line.</summary>
internal sealed class PacedCable : IDisposable
{
    private const int ReadLength = 256;

    private readonly PseudoTerminal _near = new();
    private readonly PseudoTerminal _far = new();
    private readonly Stopwatch _clock = Stopwatch.StartNew();

    // A pseudo-terminal hangs up when nothing has it open.
    private readonly SafeFileHandle[] _holders;
    private volatile bool _isDisposed;

    public PacedCable(LineModel model)
    {
        _holders = [_near.OpenRaw(), _far.OpenRaw()];
        var there = new Wire(model, seed: 1);
        var back = new Wire(model, seed: 2);
        Repeat(() => Load(_near.Master, there));
        Repeat(() => Load(_far.Master, back));
        Repeat(() => Deliver(there, back, _far.Master));
        Repeat(() => Deliver(back, there, _near.Master));
    }

    public string Near => _near.Path;

    public string Far => _far.Path;

    private double Now => _clock.Elapsed.TotalSeconds;

    public void Dispose()
    {
        _isDisposed = true;
        Array.ForEach(_holders, holder => holder.Dispose());
        _near.Dispose();
        _far.Dispose();
    }

    private void Repeat(Action step) => new Thread(() =>
    {
        try
        {
            while (!_isDisposed)
            {
                step();
            }
        }
        catch (Exception) when (_isDisposed)
        {
            // The terminals have hung up.
        }
    })
    { IsBackground = true }.Start();

    private void Load(Stream from, Wire wire)
    {
        Span<byte> bytes = stackalloc byte[ReadLength];
        int count = from.Read(bytes);
        while (Now < wire.RoomAt(count))
        {
            Thread.Sleep(1);
        }

        lock (_clock)
        {
            wire.Write(bytes[..count], Now);
        }
    }

    private void Deliver(Wire wire, Wire opposite, Stream to)
    {
        List<byte> arrived = [];
        lock (_clock)
        {
            wire.Read(Now, opposite, arrived);
        }

        to.Write(CollectionsMarshal.AsSpan(arrived));
        Thread.Sleep(1);
    }
}
