using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using HammingStream.Code;
using HammingStream.Kernels.Lanes;

namespace HammingStream.Kernels.Packed;

/// <summary>
/// The Packed kernel built on 16-entry byte shuffles. It encodes with 128-bit or AVX2 registers, and decodes with
/// 128-bit ones. Its loads and stores are wider than the groups they serve, so it stops short of the end and returns
/// how many groups it did.
/// </summary>
internal sealed unsafe class ShuffleKernel
{
    private readonly Vector128<byte> _codewords;

    // Data bits and syndrome are linear in the word, so its top four and bottom three bits are looked up apart
    // and XORed, giving data << 4 | syndrome. XOR with _fixes[syndrome] makes that a CodeTables.Decoded entry.
    private readonly Vector128<byte> _topBits;
    private readonly Vector128<byte> _bottomBits;
    private readonly Vector128<byte> _fixes;

    public ShuffleKernel(CodeTables code)
    {
        GeneratorMatrix matrix = code.Matrix;
        _codewords = Vector128.Create(matrix.Codewords);
        _topBits = Table(index => Split(index << 3));
        _bottomBits = Table(index => Split(index >> 1));
        _fixes = Table(index => Fix(matrix.ErrorFor(index & 7)));

        int Split(int word) => (matrix.DataBits(word) << 4) | matrix.Syndrome(word);
        int Fix(int error) => Split(error) ^ code.Decoded[error];
    }

    [MethodImpl(Compile.Loop)]
    public nint Encode<T>(byte* source, byte* destination, nint groups)
        where T : struct, IShuffleLanes<T>
    {
        // One 64-bit element, most significant byte on the left:
        //   doubled   AA AA BB BB CC CC DD DD    source bytes A to D; each word gives one high and one low nibble
        //   high      .. e0 e1 e2 e3 e4 e5 e6    a multiply shifts each codeword to its place in the encoded bytes e0 to e6
        //   low       e0 e1 e2 e3 e4 e5 e6 ..
        T doubling = T.Repeat(Vector128.Create((byte)3, 3, 2, 2, 1, 1, 0, 0, 7, 7, 6, 6, 5, 5, 4, 4)).AddBytes(T.LaneOffsets(8));
        T highShifts = T.Repeat(Vector128.Create((ushort)128, 32, 8, 2, 128, 32, 8, 2).AsByte());
        T lowShifts = highShifts << 1;
        T sendOrder = T.Repeat(Vector128.Create((byte)7, 6, 5, 4, 3, 2, 1, 15, 14, 13, 12, 11, 10, 9, 0, 0));
        T lowNibble = T.Repeat(Vector128.Create((ushort)0x000F).AsByte());
        T codewords = T.Repeat(_codewords);

        nint done = 0;
        for (nint last = groups - (T.Size / 8) - 2; done <= last; done += T.Size / 8)
        {
            T doubled = T.Repeat(source).Shuffle(doubling);
            T high = codewords.Shuffle(doubled.ShiftWordsRight(12)).MultiplyWords(highShifts);
            T low = codewords.Shuffle(doubled & lowNibble).MultiplyWords(lowShifts);
            ((high << 8) | low).Shuffle(sendOrder).StoreLanes(destination, 14);
            source += T.Size / 2;
            destination += T.Size / 8 * 7;
        }

        return done;
    }

    [MethodImpl(Compile.Loop)]
    public nint Decode<TLog>(byte* source, byte* destination, nint groups, ref long corrections, ref TLog hits)
        where TLog : struct, IHitLog
    {
        // A register takes 14 bytes. Byte i's codewords start at bits 14i and 14i + 7. A shuffle puts the two bytes
        // around a codeword in a 16-bit element, and a multiply shifts the codeword to its top:
        //   window     ...ccccc cc......
        //   aligned    ccccccc. ........
        // The top bytes of two such registers share one, so the output comes interleaved and is sorted last.
        Lanes128 highWindows = new(Vector128.Create((byte)1, 0, 2, 1, 4, 3, 6, 5, 8, 7, 9, 8, 11, 10, 13, 12));
        Lanes128 lowWindows = new(Vector128.Create((byte)1, 0, 3, 2, 5, 4, 7, 6, 8, 7, 10, 9, 12, 11, 14, 13));
        Lanes128 highShifts = new(Vector128.Create((ushort)1, 64, 16, 4, 1, 64, 16, 4).AsByte());
        Lanes128 lowShifts = new(Vector128.Create((ushort)128, 32, 8, 2, 128, 32, 8, 2).AsByte());
        Lanes128 sorted = new(Vector128.Create((byte)0, 2, 4, 6, 8, 10, 12, 14, 1, 3, 5, 7, 9, 11, 13, 15));
        Lanes128 oddBytes = new(Vector128.Create((ushort)0xFF00).AsByte());
        Lanes128 nibble = Lanes128.Repeat(0x0F);
        Lanes128 topBits = new(_topBits), bottomBits = new(_bottomBits), fixes = new(_fixes);

        TLog log = hits;
        nint step = Lanes128.Size / 4, done = 0;
        while (done + step < groups)
        {
            // A counter byte gains at most 2 a step, so it is emptied every 127 steps.
            Lanes128 counts = default;
            for (nint stop = Math.Min(groups - step, done + (127 * step)); done < stop; done += step)
            {
                Lanes128 first = Lanes128.Load(source), second = Lanes128.Load(source + 14);
                Lanes128 highWords = Align(first, second, highWindows, highShifts, oddBytes);
                Lanes128 high = Correct(highWords, topBits, bottomBits, fixes, nibble);
                Lanes128 lowWords = Align(first, second, lowWindows, lowShifts, oddBytes);
                Lanes128 low = Correct(lowWords, topBits, bottomBits, fixes, nibble);
                Lanes128 corrected = high.AddBytes(low) & nibble;
                counts = counts.AddBytes(corrected);
                if (log.IsKept && !corrected.IsZero)
                {
                    log.Note(destination, (1UL << (int)step) - 1);
                }

                Lanes128.Select(nibble, low >> 4, high).Shuffle(sorted).Store(destination);
                source += step * 7;
                destination += Lanes128.Size;
            }

            corrections += counts.SumBytes();
        }

        hits = log;
        return done;
    }

    [MethodImpl(Compile.Inline)]
    private static Lanes128 Align(
        Lanes128 first, Lanes128 second, Lanes128 windows, Lanes128 shifts, Lanes128 oddBytes) =>
        Lanes128.Select(
            oddBytes,
            second.Shuffle(windows).MultiplyWords(shifts),
            first.Shuffle(windows).MultiplyWords(shifts) >> 8);

    [MethodImpl(Compile.Inline)]
    private static Lanes128 Correct(
        Lanes128 words, Lanes128 topBits, Lanes128 bottomBits, Lanes128 fixes, Lanes128 nibble)
    {
        Lanes128 split = topBits.Shuffle((words >> 4) & nibble) ^ bottomBits.Shuffle(words & nibble);
        return split ^ fixes.Shuffle(split & nibble);
    }

    private static Vector128<byte> Table(Func<int, int> entry) => Vector128.Create(ByteTable.Create(16, entry));
}
