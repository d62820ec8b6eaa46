namespace HammingStream.Code;

/// <summary>What encoding and decoding look up, derived once from a generator matrix.</summary>
internal sealed class CodeTables
{
    private readonly byte[] _decoded = new byte[128];
    private readonly byte[] _syndromes = new byte[128];

    public CodeTables(GeneratorMatrix matrix)
    {
        Matrix = matrix;
        for (int word = 0; word < 128; word++)
        {
            int syndrome = matrix.Syndrome(word);
            _syndromes[word] = (byte)syndrome;
            _decoded[word] = (byte)((matrix.DataBits(word ^ matrix.ErrorFor(syndrome)) << 4) | Math.Sign(syndrome));
        }
    }

    /// <summary>The tables of the code <c>p1 p2 p3 d1 d2 d3 d4</c>, which frames use.</summary>
    public static CodeTables Default { get; } = new(new GeneratorMatrix(GeneratorMatrix.DefaultRows));

    public GeneratorMatrix Matrix { get; }

    /// <summary>
    /// For each word: the corrected nibble in the high half, and 1 in the low half if a bit was corrected.
    /// Adding up to 15 entries therefore counts their corrections in the low half.
    /// </summary>
    public ReadOnlySpan<byte> Decoded => _decoded;

    public ReadOnlySpan<byte> Syndromes => _syndromes;

    /// <summary>A byte's two codewords as 14 bits.</summary>
    public int EncodeByte(int value) => (Matrix.Codewords[value >> 4] << 7) | Matrix.Codewords[value & 15];

    /// <summary>The byte that the low 14 bits of <paramref name="words"/> decode to.</summary>
    public byte DecodeByte(int words, out int corrections)
    {
        int high = _decoded[(words >> 7) & 0x7F];
        int low = _decoded[words & 0x7F];
        corrections = (high + low) & 15;
        return (byte)((high & 0xF0) | (low >> 4));
    }
}
