using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using HammingStream.Code;

namespace HammingStream.Kernels.Packed;

/// <summary>
/// Decodes Packed data with AVX2, in one loop that only checks and another that corrects. Its loads are wider than the
/// groups they serve, so it stops short of the end and returns how many groups it did.
/// </summary>
internal sealed unsafe class Avx2Decoder
{
    private const int GroupsPerStep = 8;
    private const int InputPerStep = GroupsPerStep * PackedKernel.EncodedBytes;
    private const int OutputPerStep = GroupsPerStep * PackedKernel.DataBytes;

    // A choice of loop at each step would be a branch that noisy input makes unpredictable. So one error turns
    // correction on for this many steps.
    private const int StepsAfterError = 127;

    // Below this, the checking loop saves less on clean input than trying it wastes on noisy input.
    private const int FewestCheckedSteps = 16;

    // Each loop splits a word into its data bits d and its syndrome s, in the order that saves it an instruction:
    //   checking     0sssdddd    with no error, this is the nibble
    //   correcting   0ddddsss    this looks up its own fix, with no mask
    private readonly Avx2WordMap _splitForChecking;
    private readonly Avx2WordMap _splitForCorrecting;

    // A fix is the split form of the error, so XOR with it corrects the data and clears the syndrome.
    private readonly Vector256<byte> _fixes;

    public Avx2Decoder(CodeTables code)
    {
        GeneratorMatrix matrix = code.Matrix;
        _splitForChecking = new Avx2WordMap(word => (matrix.Syndrome(word) << 4) | matrix.DataBits(word));
        _splitForCorrecting = new Avx2WordMap(SplitForCorrecting);
        _fixes = Vector256.Create(ByteTable.Create(32, index => SplitForCorrecting(matrix.ErrorFor(index & 7))));

        int SplitForCorrecting(int word) => (matrix.DataBits(word) << 3) | matrix.Syndrome(word);
    }

    [MethodImpl(Compile.Inline)]
    public nint Decode<TLog>(byte* source, byte* destination, nint groups, out Corrections corrections, ref TLog hits)
        where TLog : struct, IHitLog
    {
        // A step also loads 2 bytes of the group that follows it.
        nint allSteps = (groups - 1) / GroupsPerStep;
        nint steps = allSteps;
        Tally tally = default;
        while (steps > 0)
        {
            if (steps >= FewestCheckedSteps)
            {
                nint clean = DecodeUntilError(source, destination, steps);
                source += clean * InputPerStep;
                destination += clean * OutputPerStep;
                steps -= clean;
            }

            nint stretch = Math.Min(steps, StepsAfterError);
            Correct(source, destination, stretch, ref tally, ref hits);
            source += stretch * InputPerStep;
            destination += stretch * OutputPerStep;
            steps -= stretch;
        }

        corrections = new Corrections(tally.Total, tally.MostInTwoSteps);
        return allSteps * GroupsPerStep;
    }

    /// <returns>The number of steps before the first that holds an error.</returns>
    [MethodImpl(Compile.Loop)]
    private nint DecodeUntilError(byte* source, byte* destination, nint steps)
    {
        var reader = new Avx2WordReader();
        Avx2WordMap split = _splitForChecking;
        Vector256<byte> syndromeBits = Vector256.Create((byte)0xF0);
        nint done = 0;
        for (; done < steps; done++, source += InputPerStep, destination += OutputPerStep)
        {
            Vector256<byte> first = split.Apply(reader.ReadFirst(source));
            Vector256<byte> second = split.Apply(reader.ReadSecond(source));
            if (!Avx.TestZ(first | second, syndromeBits))
            {
                break;
            }

            Avx2.PackUnsignedSaturate(JoinNibbles(first), JoinNibbles(second)).Store(destination);
        }

        return done;
    }

    [MethodImpl(Compile.Loop)]
    private void Correct<TLog>(byte* source, byte* destination, nint steps, ref Tally counts, ref TLog hits)
        where TLog : struct, IHitLog
    {
        TLog log = hits;
        var reader = new Avx2WordReader();
        Avx2WordMap split = _splitForCorrecting;
        Vector256<byte> fixes = _fixes;
        Tally tally = counts;
        for (; steps > 0; steps--, source += InputPerStep, destination += OutputPerStep)
        {
            Vector256<byte> first = split.Apply(reader.ReadFirst(source));
            Vector256<byte> second = split.Apply(reader.ReadSecond(source));
            Vector256<byte> firstFixes = Avx2.Shuffle(fixes, first);
            Vector256<byte> secondFixes = Avx2.Shuffle(fixes, second);
            int count = CountFixes(firstFixes) + CountFixes(secondFixes);
            tally.Add(count);
            if (log.IsKept && count != 0)
            {
                log.Note(destination, FixedGroups(firstFixes, secondFixes));
            }

            Vector256<short> firstBytes = JoinNibbles(first ^ firstFixes) >>> 3;
            Vector256<short> secondBytes = JoinNibbles(second ^ secondFixes) >>> 3;
            Avx2.PackUnsignedSaturate(firstBytes, secondBytes).Store(destination);
        }

        hits = log;
        counts = tally;
    }

    [MethodImpl(Compile.Inline)]
    private static int CountFixes(Vector256<byte> fixes) =>
        BitOperations.PopCount(Vector256.GreaterThan(fixes.AsSByte(), Vector256<sbyte>.Zero).ExtractMostSignificantBits());

    /// <summary>Each pair of bytes becomes 16 times the first, plus the second.</summary>
    [MethodImpl(Compile.Inline)]
    private static Vector256<short> JoinNibbles(Vector256<byte> nibbles) =>
        Avx2.MultiplyAddAdjacent(nibbles, Vector256.Create((short)0x01_10).AsSByte());

    /// <summary>A bit for each group with a fix. Once packed, a group's fixes fill one 32-bit element.</summary>
    [MethodImpl(Compile.Inline)]
    private static ulong FixedGroups(Vector256<byte> first, Vector256<byte> second)
    {
        Vector256<int> groups = Avx2.PackSignedSaturate(first.AsInt16(), second.AsInt16()).AsInt32();
        return Vector256.GreaterThan(groups, Vector256<int>.Zero).ExtractMostSignificantBits();
    }

    /// <summary>Counts corrections by steps. Any four groups lie within two of them.</summary>
    private struct Tally
    {
        public long Total;
        public int MostInTwoSteps;
        private int _lastStep;

        [MethodImpl(Compile.Inline)]
        public void Add(int count)
        {
            Total += (uint)count;
            if (_lastStep + count > MostInTwoSteps)
            {
                MostInTwoSteps = _lastStep + count;
            }

            _lastStep = count;
        }
    }
}
