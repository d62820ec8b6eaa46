using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using HammingStream.Code;
using HammingStream.Kernels.Lanes;

namespace HammingStream.Kernels.Unpacked;

internal sealed unsafe partial class UnpackedKernel
{
    private const int FewestAlignedBytes = 1024;

    // A choice of loop at each step would be a branch that noisy input makes unpredictable. So one error turns
    // correction on for this many steps. It is the most that fits a counter byte, which gains up to 2 a step.
    private const int StepsAfterError = 127;

    private readonly Vector128<byte> _codewords = Vector128.Create(code.Codewords);

    // See ByteCode.Split and ByteCode.Fix. The codeword of 0 is taken off in the low table.
    private readonly Vector128<byte> _highBits = Table(index => code.Split(index << 4));
    private readonly Vector128<byte> _lowBits = Table(index => code.Split(index ^ code.Codewords[0]));
    private readonly Vector128<byte> _fixes = Table(code.Fix);
    private readonly Vector128<byte> _highBitsForChecking = Table(index => SwapHalves(code.Split(index << 4)));
    private readonly Vector128<byte> _lowBitsForChecking = Table(index => SwapHalves(code.Split(index ^ code.Codewords[0])));

    // What each nibble of a pair is worth in the data byte.
    private readonly Vector128<byte> _weights = Table(index => index % 2 == (code.LowNibbleFirst ? 0 : 1) ? 1 : 16);

    [MethodImpl(Compile.Inline)]
    private void Encode(byte* from, byte* to, int count)
    {
        if (!Lanes128.CanShuffle)
        {
            _portable.Encode(from, to, count);
            return;
        }

        // Stores that straddle two cache lines take twice as long.
        nint done = count >= FewestAlignedBytes ? (-(nint)to & 63) / 2 : 0;
        _portable.EncodeBytes(from, to, 0, done);
        done = Avx512BW.IsSupported && count - done >= Lanes512.Size ? Encode<Lanes512>(from, to, done, count) : done;
        done = Avx2.IsSupported && count - done >= Lanes256.Size ? Encode<Lanes256>(from, to, done, count) : done;
        done = count - done >= Lanes128.Size ? Encode<Lanes128>(from, to, done, count) : done;
        _portable.EncodeBytes(from, to, done, count);
    }

    [MethodImpl(Compile.Inline)]
    private nint Decode(byte* from, byte* to, int count, byte stopFlags, ref long corrections)
    {
        if (!Lanes128.CanShuffle)
        {
            return _portable.Decode(from, to, count, stopFlags, ref corrections);
        }

        nint done = 0;
        done = Avx512BW.IsSupported && count >= Lanes512.Size ? Decode<Lanes512>(from, to, done, count, stopFlags, ref corrections) : done;
        done = Avx2.IsSupported && count - done >= Lanes256.Size ? Decode<Lanes256>(from, to, done, count, stopFlags, ref corrections) : done;
        done = count - done >= Lanes128.Size ? Decode<Lanes128>(from, to, done, count, stopFlags, ref corrections) : done;
        return _portable.DecodeBytes(from, to, done, count, stopFlags, ref corrections);
    }

    // One word, most significant byte on the left, for the data byte with nibbles H and L:
    //   widened   00 HL
    //   indices   0L 0H    high nibble first; the low byte is sent first
    [MethodImpl(Compile.Loop)]
    private nint Encode<T>(byte* source, byte* destination, nint done, nint count)
        where T : struct, ITableLanes<T>
    {
        T codewords = T.Repeat(_codewords), nibble = T.Repeat(0x0F);
        (int down, int up) = code.LowNibbleFirst ? (0, 4) : (4, 8);
        for (; done + (T.Size / 2) <= count; done += T.Size / 2)
        {
            T words = T.LoadWidened(source + done);
            codewords.Shuffle(((words >> down) | (words << up)) & nibble).Store(destination + (2 * done));
        }

        return done;
    }

    /// <summary>Checks until it meets an error, corrects the stretch that follows, and goes back to checking.</summary>
    [MethodImpl(Compile.Inline)]
    private nint Decode<T>(byte* source, byte* destination, nint done, nint count, byte stopFlags, ref long corrections)
        where T : struct, ITableLanes<T>
    {
        while (true)
        {
            done = DecodeUntilError<T>(source, destination, done, count);
            if (count - done < T.Size || (stopFlags & ByteCode.Corrected) != 0)
            {
                return done;
            }

            nint end = Math.Min(count, done + (StepsAfterError * T.Size));
            done = CorrectUntilDamage<T>(source, destination, done, end, ref corrections);
            bool metDamage = end - done >= T.Size;
            if (metDamage || end == count)
            {
                return done;
            }
        }
    }

    // One wire byte, with its checks c and its data bits d:
    //   split   ccccdddd    with no error, this is the nibble
    [MethodImpl(Compile.Loop)]
    private nint DecodeUntilError<T>(byte* source, byte* destination, nint done, nint count)
        where T : struct, ITableLanes<T>
    {
        T highBits = T.Repeat(_highBitsForChecking), lowBits = T.Repeat(_lowBitsForChecking);
        T weights = T.Repeat(_weights), nibble = T.Repeat(0x0F), checks = T.Repeat(0xF0);
        for (nint last = count - T.Size; done <= last; done += T.Size)
        {
            T first = Split(T.Load(source + (2 * done)), highBits, lowBits, nibble);
            T second = Split(T.Load(source + (2 * done) + T.Size), highBits, lowBits, nibble);
            if (!((first | second) & checks).IsZero)
            {
                break;
            }

            T.JoinPairs(first, second, weights).Store(destination + done);
        }

        return done;
    }

    // One wire byte, with the flags f of its entry:
    //   split   ddddcccc    this looks up its own fix
    //   entry   ddddffff
    [MethodImpl(Compile.Loop)]
    private nint CorrectUntilDamage<T>(byte* source, byte* destination, nint done, nint end, ref long corrections)
        where T : struct, ITableLanes<T>
    {
        T highBits = T.Repeat(_highBits), lowBits = T.Repeat(_lowBits), fixes = T.Repeat(_fixes);
        T weights = T.Repeat(_weights), nibble = T.Repeat(0x0F), damaged = T.Repeat(ByteCode.Damaged);
        T counts = default;
        for (nint last = end - T.Size; done <= last; done += T.Size)
        {
            T first = Split(T.Load(source + (2 * done)), highBits, lowBits, nibble);
            T second = Split(T.Load(source + (2 * done) + T.Size), highBits, lowBits, nibble);
            first ^= fixes.Shuffle(first & nibble);
            second ^= fixes.Shuffle(second & nibble);
            T flags = first.AddBytes(second) & nibble;
            if (!((first | second) & damaged).IsZero)
            {
                break;
            }

            counts = counts.AddBytes(flags);
            T.JoinPairs((first >> 4) & nibble, (second >> 4) & nibble, weights).Store(destination + done);
        }

        corrections += counts.SumBytes();
        return done;
    }

    [MethodImpl(Compile.Inline)]
    private static T Split<T>(T bytes, T highBits, T lowBits, T nibble)
        where T : struct, ITableLanes<T> =>
        highBits.Shuffle((bytes >> 4) & nibble) ^ lowBits.Shuffle(bytes & nibble);

    private static int SwapHalves(int split) => (split >> 4) | ((split & 0x0F) << 4);

    private static Vector128<byte> Table(Func<int, int> entry) => Vector128.Create(ByteTable.Create(16, entry));
}
