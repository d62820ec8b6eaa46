namespace HammingStream.LinkSimulation;

/// <summary>An endless run of messages, any of which can be made again to check what arrived.</summary>
/// <param name="Seed">Makes the content differ from other runs'.</param>
/// <param name="LengthOf">Gives the length of each message from its index.</param>
internal sealed record Messages(int Seed, Func<int, int> LengthOf)
{
    private static readonly byte[] Noise = MakeNoise();

    public static Messages OfLength(int length, int seed = 1) => new(seed, _ => length);

    /// <summary>Lengths from 0 to the longest, most of them short.</summary>
    public static Messages Mixed(int longest, int seed = 1) =>
        new(seed, index => (int)(Scramble(seed, index) % (uint)(index % 8 == 7 ? longest + 1 : Math.Min(longest + 1, 150))));

    public byte[] this[int index]
    {
        get
        {
            byte[] message = new byte[LengthOf(index)];
            uint start = Scramble(~Seed, index);
            for (int offset = 0; offset < message.Length; offset++)
            {
                message[offset] = (byte)(Noise[(start + offset) % Noise.Length] ^ (start >> 24));
            }

            return message;
        }
    }

    private static uint Scramble(int seed, int index) =>
        (uint)(((((ulong)seed << 32) + (ulong)index + 1) * 0x9E37_79B9_7F4A_7C15) >> 32);

    private static byte[] MakeNoise()
    {
        // A prime, so that no power of two is a period of the data.
        byte[] noise = new byte[65_521];
        new Random(0).NextBytes(noise);
        return noise;
    }
}
