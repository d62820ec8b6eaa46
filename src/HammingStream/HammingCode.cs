using HammingStream.Code;
using HammingStream.Formats;
using HammingStream.Formats.Packed;
using HammingStream.Kernels.Packed;
using HammingStream.Kernels.Unpacked;

namespace HammingStream;

/// <summary>
/// A Hamming(7,4) code, and the Packed format over spans. It corrects one flipped bit in each 7-bit codeword; two flips
/// in one codeword decode to wrong data that looks like a correction. Instances are immutable and thread-safe.
/// </summary>
public sealed class HammingCode : IEquatable<HammingCode>
{
    private readonly GeneratorMatrix _matrix;

    private HammingCode(ReadOnlySpan<byte> rows) => _matrix = new GeneratorMatrix(rows);

    /// <summary>The code with bit order <c>p1 p2 p3 d1 d2 d3 d4</c>, and rows 0111000, 1010100, 1100010 and 1110001.</summary>
    public static HammingCode Default { get; } = new(GeneratorMatrix.DefaultRows);

    /// <summary>The code of textbooks and liquid-dsp, with bit order <c>p1 p2 d1 p3 d2 d3 d4</c>.</summary>
    public static HammingCode Positional { get; } = new([0b1110000, 0b1001100, 0b0101010, 0b1101001]);

    /// <summary>The code of <c>hammgen(3)</c> in MATLAB and GNU Octave.</summary>
    public static HammingCode Matlab { get; } = new([0b1101000, 0b0110100, 0b1110010, 0b1010001]);

    /// <summary>The kernel this process uses: "AVX-512 VBMI/GFNI", "AVX2", "128-bit" or "scalar". All give the same bytes.</summary>
    public static string InstructionSet => PackedKernel.InstructionSet;

    // Built on first use, so a program pays only for the codes it uses. Racing threads build equal tables.
    internal PackedKernel Kernel => field ??= new PackedKernel(new CodeTables(_matrix));

    internal UnpackedKernel UnpackedKernel => field ??= new UnpackedKernel(new ByteCode(_matrix.Codewords, lowNibbleFirst: false));

    /// <summary>Creates the code with the given generator matrix. It runs as fast as the built-in codes.</summary>
    /// <param name="rows">The codewords of d1, d2, d3 and d4, each in the low 7 bits with the first bit sent as the highest.</param>
    /// <exception cref="ArgumentException">The matrix is not 4 × 7, is not systematic, or has a minimum distance under 3.</exception>
    public static HammingCode FromGeneratorMatrix(ReadOnlySpan<byte> rows) => new(rows);

    /// <summary>The Packed size of <paramref name="decodedLength"/> bytes: ⌈14n/8⌉.</summary>
    /// <exception cref="ArgumentOutOfRangeException">The length is negative, or the result would not fit a <see cref="long"/>.</exception>
    public static long GetEncodedLength(long decodedLength)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(decodedLength);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(decodedLength, PackedLength.MaxDecoded);
        return PackedLength.Encoded(decodedLength);
    }

    /// <summary>
    /// The number of whole bytes in <paramref name="encodedLength"/> bytes of Packed data. For a truncated length
    /// (1, 3 or 5 mod 7) that is the number before the cut; decoding reports the truncation.
    /// </summary>
    /// <exception cref="ArgumentOutOfRangeException">The length is negative.</exception>
    public static long GetDecodedLength(long encodedLength)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(encodedLength);
        return PackedLength.Decoded(encodedLength);
    }

    /// <summary>Returns the 7-bit codeword of a value from 0 to 15.</summary>
    /// <exception cref="ArgumentOutOfRangeException"><paramref name="nibble"/> is over 15.</exception>
    public byte EncodeNibble(byte nibble)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThan(nibble, 15);
        return _matrix.Codewords[nibble];
    }

    /// <summary>Returns the nibble whose codeword is nearest to a received word.</summary>
    /// <param name="codeword">The received word, in the low 7 bits.</param>
    /// <param name="syndrome">4·s1 + 2·s2 + s3, from the checks of p1, p2 and p3; 0 if no bit needed correcting.</param>
    /// <exception cref="ArgumentOutOfRangeException"><paramref name="codeword"/> is over 127.</exception>
    public byte DecodeCodeword(byte codeword, out int syndrome)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThan(codeword, 127);
        syndrome = Kernel.Code.Syndromes[codeword];
        return (byte)(Kernel.Code.Decoded[codeword] >> 4);
    }

    /// <summary>Encodes <paramref name="source"/> in the Packed format, padding the last byte with zeros.</summary>
    /// <returns>The number of bytes written, which is <see cref="GetEncodedLength"/> of the source's length.</returns>
    /// <exception cref="ArgumentException">The destination is too short, or overlaps the source. Nothing is written.</exception>
    public int Encode(ReadOnlySpan<byte> source, Span<byte> destination)
    {
        destination = Destination.Reserve(source, destination, PackedLength.Encoded(source.Length));
        int length = destination.Length;
        var packer = new BitPacker(Kernel);
        packer.Pack(ref source, ref destination);
        packer.Finish(ref destination);
        return length;
    }

    /// <summary>Decodes Packed data, correcting one flipped bit in each codeword. Padding bits are ignored.</summary>
    /// <param name="source">The whole of the encoded data.</param>
    /// <param name="destination">Room for <see cref="GetDecodedLength"/> of the source's length.</param>
    /// <param name="correctedBits">The number of bits corrected.</param>
    /// <returns>The number of bytes written.</returns>
    /// <exception cref="ArgumentException">The destination is too short, or overlaps the source. Nothing is written.</exception>
    /// <exception cref="InvalidDataException">
    /// The source is truncated, or has lost step. The bytes before that have been written.
    /// </exception>
    public int Decode(ReadOnlySpan<byte> source, Span<byte> destination, out long correctedBits)
    {
        destination = Destination.Reserve(source, destination, PackedLength.Decoded(source.Length));
        Exception? error = PackedSpans.Decode(Kernel, source, destination, out DecodedSpan decoded);
        correctedBits = decoded.CorrectedBits;
        return error is null ? decoded.Length : throw error;
    }

    /// <summary>Whether <paramref name="other"/> has the same generator matrix.</summary>
    public bool Equals(HammingCode? other) => other is not null && _matrix.Codewords.SequenceEqual(other._matrix.Codewords);

    /// <inheritdoc/>
    public override bool Equals(object? obj) => Equals(obj as HammingCode);

    /// <inheritdoc/>
    public override int GetHashCode() => (EncodeNibble(8), EncodeNibble(4), EncodeNibble(2), EncodeNibble(1)).GetHashCode();

    /// <summary>The four rows of the generator matrix, in binary.</summary>
    public override string ToString() => $"{RowText(8)} {RowText(4)} {RowText(2)} {RowText(1)}";

    private string RowText(byte nibble) => GeneratorMatrix.ToBinary(EncodeNibble(nibble), GeneratorMatrix.WordBits);
}
