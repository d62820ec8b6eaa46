using System.Diagnostics;
using System.IO.Pipelines;
using System.Runtime.InteropServices;
using HammingStream.Tests;

namespace HammingStream.LinkSimulation;

/// <summary>One end of a simulated line that runs in real time.</summary>
internal sealed class PacedStream : UnseekableStream
{
    private readonly LineModel _model;
    private readonly Stopwatch _clock;
    private readonly Wire _sending;
    private readonly Wire _receiving;
    private readonly Wire _echo;
    private readonly Stream _arrivalsAsStream;
    private volatile bool _isDisposed;

    private PacedStream(LineModel model, Stopwatch clock, Wire sending, Wire receiving, Wire echo)
    {
        _model = model;
        _clock = clock;
        _sending = sending;
        _receiving = receiving;
        _echo = echo;

        var arrivals = new Pipe(new PipeOptions(pauseWriterThreshold: 0, useSynchronizationContext: false));
        _arrivalsAsStream = arrivals.Reader.AsStream();
        new Thread(() => Listen(arrivals.Writer.AsStream())) { IsBackground = true }.Start();
    }

    /// <summary>While this is set, whatever this end writes is lost.</summary>
    public bool IsCut
    {
        get => _sending.IsCut;
        set => _sending.IsCut = value;
    }

    /// <summary>Whether a flush waits until all that was written has left, as a port's does.</summary>
    public bool FlushDrains { get; set; }

    private double Now => _clock.Elapsed.TotalSeconds;

    public static (PacedStream, PacedStream) CreatePair(LineModel model, int seed = 1)
    {
        var clock = Stopwatch.StartNew();
        var seeds = new Random(seed);
        var there = new Wire(model, seeds.Next());
        var back = new Wire(model, seeds.Next());
        return (
            new PacedStream(model, clock, there, back, Wire.ForEcho(model, seeds.Next())),
            new PacedStream(model, clock, back, there, Wire.ForEcho(model, seeds.Next())));
    }

    public override int Read(byte[] buffer, int offset, int count) =>
        ReadAsync(buffer, offset, count, CancellationToken.None).GetAwaiter().GetResult();

    public override Task<int> ReadAsync(byte[] buffer, int offset, int count, CancellationToken cancellationToken) =>
        _arrivalsAsStream.ReadAsync(buffer, offset, count, cancellationToken);

    public override ValueTask<int> ReadAsync(Memory<byte> buffer, CancellationToken cancellationToken = default) =>
        _arrivalsAsStream.ReadAsync(buffer, cancellationToken);

    public override void Write(byte[] buffer, int offset, int count)
    {
        while (Now < _sending.RoomAt(Math.Min(count, Wire.BufferLength)) && !_isDisposed)
        {
            Thread.Sleep(1);
        }

        lock (_clock)
        {
            _sending.Write(buffer.AsSpan(offset, count), Now);
            if (_model.HasEcho)
            {
                _echo.Write(buffer.AsSpan(offset, count), Now);
            }
        }
    }

    public override void Flush()
    {
        while (FlushDrains && Now < _sending.FreeAt && !_isDisposed)
        {
            Thread.Sleep(1);
        }
    }

    protected override void Dispose(bool disposing)
    {
        _isDisposed = true;
        base.Dispose(disposing);
    }

    private void Listen(Stream arrivals)
    {
        List<byte> arrived = [];
        while (!_isDisposed)
        {
            lock (_clock)
            {
                _echo.Read(Now, _receiving, arrived);
                _receiving.Read(Now, _sending, arrived);
            }

            if (arrived.Count > 0)
            {
                arrivals.Write(CollectionsMarshal.AsSpan(arrived));
                arrived.Clear();
            }

            Thread.Sleep(1);
        }

        arrivals.Dispose();
    }
}
