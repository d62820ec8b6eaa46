using HammingStream.Cli.Files;

namespace HammingStream.Cli.Noise;

/// <summary>Reads another stream through a noisy channel. The damage does not depend on how the reads are cut up.</summary>
internal sealed class NoisyStream : OneWayStream
{
    // A pipe's length is unknown, so runs are placed in an opening stretch that is read ahead.
    private const int RunWindow = 1 << 20;

    private readonly Stream _source;
    private readonly NoiseSettings _settings;
    private readonly long _burstStart;
    private Memory<byte> _opening;
    private SplitMix _flipRandom;
    private SplitMix _burstRandom;
    private long _nextFlip = -1;

    public NoisyStream(Stream source, NoiseSettings settings)
        : base(FileAccess.Read)
    {
        _source = source;
        _settings = settings;
        _flipRandom = new SplitMix((ulong)settings.Seed);
        _burstRandom = new SplitMix(_flipRandom.Next());
        if (settings.Burst > 0 || settings.Drop > 0)
        {
            _opening = new byte[RunWindow];
            _opening = _opening[..source.ReadAtLeast(_opening.Span, RunWindow, throwOnEndOfStream: false)];
            Drop(PlaceRun(settings.Drop, new SplitMix(~(ulong)settings.Seed).Next()), settings.Drop);
            _burstStart = PlaceRun(settings.Burst, _burstRandom.Next());
        }

        PickNextFlip();
    }

    public long DroppedBytes { get; private set; }

    /// <summary>The bytes that have come out of the channel.</summary>
    public long BytesRead { get; private set; }

    public long FlippedBits { get; private set; }

    public override int Read(Span<byte> buffer)
    {
        int count = _opening.IsEmpty ? _source.Read(buffer) : Math.Min(buffer.Length, _opening.Length);
        if (!_opening.IsEmpty)
        {
            _opening.Span[..count].CopyTo(buffer);
            _opening = _opening[count..];
        }

        long end = BytesRead + count;
        for (long offset = Math.Max(BytesRead, _burstStart); offset < end && InBurst(offset); offset++)
        {
            byte error = (byte)((_burstRandom.Next() % 255) + 1);
            buffer[(int)(offset - BytesRead)] ^= error;
            FlippedBits += byte.PopCount(error);
        }

        for (; _nextFlip / 8 < end; PickNextFlip())
        {
            // A flip inside the burst could undo part of it.
            if (!InBurst(_nextFlip / 8))
            {
                buffer[(int)((_nextFlip / 8) - BytesRead)] ^= (byte)(0x80 >> (int)(_nextFlip % 8));
                FlippedBits++;
            }
        }

        BytesRead = end;
        return count;
    }

    private int PlaceRun(long length, ulong random) => (int)(random % (ulong)(Math.Max(0, _opening.Length - length) + 1));

    private void Drop(int start, long length)
    {
        int inOpening = (int)Math.Min(length, _opening.Length - start);
        _opening[(start + inOpening)..].CopyTo(_opening[start..]);
        _opening = _opening[..^inOpening];
        DroppedBytes = inOpening;

        byte[] rest = new byte[Math.Min(RunWindow, length - inOpening)];
        for (int count = 1; count > 0 && DroppedBytes < length; DroppedBytes += count)
        {
            count = _source.Read(rest, 0, (int)Math.Min(rest.Length, length - DroppedBytes));
        }
    }

    private bool InBurst(long offset) => offset >= _burstStart && offset - _burstStart < _settings.Burst;

    // The gaps between independent flips are geometric, so the cost follows the flips and not the bits.
    private void PickNextFlip()
    {
        double uniform = ((_flipRandom.Next() >> 11) + 0.5) / (1UL << 53);
        double gap = Math.Log(uniform) / Math.Log(1 - _settings.BitErrorRate);
        _nextFlip = gap is >= 0 and < 1e18 ? _nextFlip + 1 + (long)gap : long.MaxValue;
    }

    /// <summary>SplitMix64. Unlike <see cref="Random"/>, its sequence for a seed is fixed for good.</summary>
    private struct SplitMix(ulong state)
    {
        public ulong Next()
        {
            ulong value = state += 0x9E37_79B9_7F4A_7C15;
            value = (value ^ (value >> 30)) * 0xBF58_476D_1CE4_E5B9;
            value = (value ^ (value >> 27)) * 0x94D0_49BB_1331_11EB;
            return value ^ (value >> 31);
        }
    }
}
