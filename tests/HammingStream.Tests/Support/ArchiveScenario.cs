using HammingStream.Formats.Framing;

namespace HammingStream.Tests;

/// <summary>A few joined streams and some damage to them, made from a seed, with what a decoder may be held to.</summary>
internal sealed class ArchiveScenario
{
    private readonly Random _random;
    private readonly List<ModelStream> _parts = [];
    private readonly List<string> _story = [];

    private readonly List<(int Start, int Length)> _overwritten = [];
    private readonly List<Fault> _faults = [];

    public ArchiveScenario(int seed)
    {
        Seed = seed;
        _random = new Random(seed);
        for (int count = _random.Next(1, 4); count > 0; count--)
        {
            bool isTwin = _parts.Count > 0 && _random.Next(3) == 0;
            _parts.Add(isTwin ? _parts[^1] : NewPart(mayBeFramed: _parts.Count > 0));
            _story.Add(isTwin ? "twin" : _parts[^1].ToString());
        }

        Data = _parts.Select(part => part.Data).Join();
        Original = _parts.Select(part => part.Wire).Join();
        Damaged = Original;
        Ledger = new StreamLedger(_parts);
        for (int count = _random.Next(1, 3); count > 0 && Damaged.Length > 1; count--)
        {
            Strike();
        }

        Piece = 1 + _random.Next(1 << _random.Next(4, 13));
    }

    private enum Fault
    {
        Blank,
        Garbage,
        Flips,
        Unreadable,
        Copy,
        Swap,
        Foreign,
        OlderVersion,
        Drop,
        Repeat,
        Insert,
    }

    public int Seed { get; }

    public int Piece { get; }

    public byte[] Data { get; }

    public byte[] Original { get; }

    public byte[] Damaged { get; private set; }

    public StreamLedger Ledger { get; }

    public List<(int Start, int Length)> Unreadable { get; } = [];

    /// <summary>A live source, which cannot wait, must pass on a stream that starts exactly where one is due, wherever it came from.</summary>
    public bool CanBeReadLive => Unreadable.Count == 0 && !LandsOnStreamStart;

    /// <summary>Whether the damage only overwrote archives, and left each more than enough frames.</summary>
    public bool MustBeRebuilt => _faults.TrueForAll(fault => fault is not (Fault.Flips or Fault.Drop or Fault.Repeat or Fault.Insert))
        && PartsWithStarts.All(each => KeepsEnoughFrames(each.Part, each.Start));

    /// <summary>Whether the damage put frames where they do not belong.</summary>
    public bool MovesFrames => _faults.Any(fault => fault is Fault.Copy or Fault.Swap or Fault.Foreign or Fault.OlderVersion);

    private bool LandsOnStreamStart => MovesFrames
        && (ChangesLength || HasArchiveOfFewRows || _parts.Exists(part => part.Shape is null) || PartsWithStarts.Any(each => _overwritten.Exists(range => IsAtStart(range, each.Part, each.Start))));

    private IEnumerable<(int, int)> UnreadableWithinInput => Unreadable
        .Where(sector => sector.Start < Damaged.Length)
        .Select(sector => (sector.Start, Math.Min(sector.Length, Damaged.Length - sector.Start)));

    // Any few of its frames are a whole stream.
    private bool HasArchiveOfFewRows => _parts.Exists(part => part.Shape?.DataRows <= 4);

    private bool ChangesLength => _faults.Any(fault => fault is Fault.Drop or Fault.Repeat or Fault.Insert);

    private IEnumerable<(ModelStream Part, int Start)> PartsWithStarts =>
        _parts.Select((part, index) => (part, _parts.Take(index).Sum(earlier => earlier.Wire.Length)));

    public HammingDecodingStream Open(HammingDamageHandling handling) =>
        new(new BadDisk(Damaged, [.. UnreadableWithinInput]), HammingOptions.Archive with { OnDamage = handling });

    public Outcome Decode(HammingDamageHandling handling, int piece = 0) =>
        piece == 0 ? Wire.Decode(Open(handling)) : Wire.Decode(Damaged, HammingOptions.Archive with { OnDamage = handling }, piece);

    public override string ToString() => $"seed {Seed} ({string.Join(", ", _story)})";

    private static bool IsAtStart((int Start, int Length) range, ModelStream part, int start) =>
        range.Start < start + Delimiter.Length && range.Start + range.Length > start - (part.Wire.Length / 4);

    private static Patch Ownerless(byte[] bytes) => new(bytes, StreamLedger.Ownerless(bytes.Length));

    private static ModelStream OlderVersionOf(ModelStream part) =>
        new(part.Data.Length == 0 ? [] : part.Data.Flipped(0), part.Options);

    private bool KeepsEnoughFrames(ModelStream part, int start)
    {
        bool Touches(int from, int length) => _overwritten.Exists(range => range.Start < from + length && range.Start + range.Length > from);
        if (part.Shape is not { } shape)
        {
            return !Touches(start, part.Wire.Length);
        }

        // What is written over it must not be enough for a rival of the same size, which would be truly ambiguous.
        int hit = Enumerable.Range(0, shape.Rows).Count(row => Touches(start + (row * shape.FrameLength), shape.FrameLength));
        return hit <= shape.ParityRows && hit < shape.DataRows;
    }

    private ModelStream NewPart(bool mayBeFramed)
    {
        int length = _random.Next(1 << _random.Next(3, 17));
        int kind = _random.Next(6);
        byte[] data = kind switch
        {
            0 => new byte[length],
            1 => Wire.Encode(Sample.Bytes(length / 2, _random.Next()), HammingOptions.Archive),
            _ => Sample.Bytes(length, _random.Next()),
        };
        if (mayBeFramed && _random.Next(4) == 0)
        {
            return new ModelStream(data, Wire.Frames(_random.Next(16, 3000)));
        }

        int[] parities = [1, 10, 10, 10, 100, _random.Next(1, 101)];
        return new ModelStream(
            data, HammingOptions.Archive with { ParityPercent = parities[_random.Next(parities.Length)] });
    }

    private void Strike()
    {
        Fault fault = (Fault)_random.Next(Enum.GetValues<Fault>().Length);
        int length = 1 + _random.Next(Math.Max(1, Damaged.Length >> _random.Next(1, 7)));
        int start = NextStart(length);
        int from = NextStart(length);
        _faults.Add(fault);
        _story.Add($"{fault} {length} at {start} from {from}");
        switch (fault)
        {
            case Fault.Flips:
                Damaged = Damaged.Flipped(Sample.Flips(Damaged.Length, _random.Next(1, 20) * 1e-3, Seed));
                break;
            case Fault.Drop:
                Replace(start, length, Ownerless([]));
                break;
            case Fault.Repeat:
                Replace(start + length, length: 0, PatchAt(start, length));
                break;
            case Fault.Insert:
                Replace(start, length: 0, Ownerless(Sample.Bytes(length, Seed)));
                break;
            case Fault.Unreadable:
                // A disk that fails everywhere is gone, which is another matter.
                (int, int) sector = (start / 512 * 512, 512);
                Unreadable.AddRange(Damaged.Length > 3000 ? [sector] : []);
                _overwritten.AddRange(Unreadable);
                break;
            case Fault.Swap:
                Patch moved = PatchAt(start, length);
                Overwrite(start, PatchAt(from, length));
                Overwrite(from, moved);
                break;
            default:
                Overwrite(start, PatchFor(fault, start, from, length));
                break;
        }
    }

    /// <summary>Often the start or the end of a stream, or the start of a frame.</summary>
    private int NextStart(int length)
    {
        (ModelStream part, int partStart) = PartsWithStarts.ElementAt(_random.Next(_parts.Count));
        int frame = part.Shape?.FrameLength ?? part.Wire.Length;
        int start = _random.Next(6) switch
        {
            0 => partStart,
            1 => partStart + part.Wire.Length - length,
            2 => partStart + (_random.Next(part.Wire.Length) / frame * frame),
            _ => _random.Next(Damaged.Length),
        };
        return Math.Clamp(start, 0, Damaged.Length - length);
    }

    private Patch PatchFor(Fault fault, int start, int from, int length)
    {
        if (fault == Fault.Foreign)
        {
            ModelStream foreign = NewPart(mayBeFramed: true);
            _story.Add($"of {foreign}");
            int skipped = _random.Next(2) * _random.Next(foreign.Wire.Length);
            return new Patch(foreign.Wire, Ledger.Add(foreign)).Slice(skipped, length);
        }

        if (fault == Fault.OlderVersion)
        {
            ModelStream[] older = [.. _parts.Select(OlderVersionOf)];
            return new Patch(
                older.Select(part => part.Wire).Join(), older.Select(Ledger.Add).Join()).Slice(start, length);
        }

        return fault switch
        {
            Fault.Blank => Ownerless(new byte[length]),
            Fault.Garbage => Ownerless(Sample.Bytes(length, Seed)),
            _ => PatchAt(from, length),
        };
    }

    private Patch PatchAt(int start, int length) =>
        new(Damaged[start..(start + length)], Ledger.OwnersAt(start, length));

    private void Overwrite(int start, Patch patch)
    {
        Replace(start, patch.Bytes.Length, patch);
        _overwritten.Add((start, patch.Bytes.Length));
    }

    private void Replace(int start, int length, Patch patch)
    {
        Damaged = Damaged.Without(start, length).Inserting(start, patch.Bytes);
        Ledger.Replace(start, length, patch.Owners);
    }

    /// <summary>Bytes that a fault brings in, and for each the stream that it came from.</summary>
    private sealed record Patch(byte[] Bytes, byte[] Owners)
    {
        public Patch Slice(int start, int most) =>
            new([.. Bytes.Skip(start).Take(most)], [.. Owners.Skip(start).Take(most)]);
    }
}
