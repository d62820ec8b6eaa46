using System.Buffers;
using System.Numerics;
using HammingStream.Kernels;

namespace HammingStream.Formats.Framed;

/// <summary>
/// Repairs a body whose CRC failed because a few codewords were miscorrected. Two flips always leave a non-zero syndrome,
/// so the suspects are the corrected codewords, with three alternatives each. The CRC is linear, so the right
/// alternatives are those whose effects on it add up to the residual. docs/repair.md shows why this is safe.
/// </summary>
internal ref struct FrameRepair
{
    // Any two guesses make a hypothesis, which gives under 2^34 of them.
    private const int MostGuesses = 185_000;
    private const int MostVerifications = 4;

    // For each syndrome, the three ways in which the nibble is wrong if two bits flipped: the data bits of the
    // weight-3 codewords that hold the bit which was "corrected".
    private static readonly byte[][] Alternatives = [.. Enumerable.Range(0, 8).Select(AlternativesFor)];

    private readonly FrameBody _body;
    private readonly ulong _residual;
    private int _verifications;

    // The guesses so far, and a hash table of their indices by effect. Index 0 is the guess that changes nothing.
    private Span<Guess> _guesses;
    private Span<int> _table;
    private int _count;

    private FrameRepair(FrameBody body, ulong residual)
    {
        _body = body;
        _residual = residual;
    }

    /// <summary>Corrects <paramref name="body"/>, the decoding of <paramref name="planes"/>, or leaves it as it is and returns false.</summary>
    public static bool TryRepair(ReadOnlySpan<byte> planes, FrameBody body, ulong residual)
    {
        var repair = new FrameRepair(body, residual);
        if (repair.TryOneCodeword())
        {
            return true;
        }

        byte[] syndromes = ArrayPool<byte>.Shared.Rent(body.Bytes.Length);
        int singles = 3 * PlaneKernel.GetSyndromes(planes, syndromes.AsSpan(0, body.Bytes.Length));
        bool repaired = singles is > 0 and < MostGuesses && repair.TrySuspects(syndromes, singles);
        ArrayPool<byte>.Shared.Return(syndromes);
        return repaired;
    }

    private static byte[] AlternativesFor(int syndrome)
    {
        int corrected = syndrome == 0 ? 0 : 0x40 >> FrameLayout.PlaneSyndromes.IndexOf((byte)syndrome);
        return [.. Enumerable.Range(0, 16).Select(nibble => (byte)nibble)
            .Where(nibble => HammingCode.Default.EncodeNibble(nibble) is var word && byte.PopCount(word) == 3 && (word & corrected) != 0)];
    }

    /// <summary>One codeword, wrong in any way: the residual is then the nibble's error times x^4 for each nibble after it.</summary>
    private bool TryOneCodeword()
    {
        Span<ulong> quotients = stackalloc ulong[16];
        for (int low = 0; low < 16; low++)
        {
            ulong value = (ulong)low;
            for (int bit = 0; bit < 4; bit++)
            {
                value = (value & 1) == 0 ? value >> 1 : ((value ^ CrcKernel.Polynomial) >> 1) | (1UL << 63);
            }

            quotients[low] = value;
        }

        ulong error = _residual;
        for (int nibble = (2 * _body.Bytes.Length) - 1; nibble >= 0; nibble--, error = (error >> 4) ^ quotients[(int)error & 15])
        {
            if (error < 16)
            {
                return Verify(new Guess(_residual, Guess.Change(nibble, (int)error), 0), default);
            }
        }

        return false;
    }

    /// <summary>Two, three or four suspects, by meeting in the middle: a guess is one alternative or a pair of them.</summary>
    private bool TrySuspects(ReadOnlySpan<byte> syndromes, int singles)
    {
        // Three culprits make three pairs and one is enough, so a share of the pairs is still worth trying.
        long pairs = (long)singles * (singles - 1) / 2, budget = (2 * _body.Bytes.Length) + 1024;
        int capacity = (int)Math.Min(MostGuesses, 1 + singles + (pairs > 4 * budget ? 0 : Math.Min(pairs, budget)));
        int slots = (int)BitOperations.RoundUpToPowerOf2((uint)capacity * 2);
        Guess[] guesses = ArrayPool<Guess>.Shared.Rent(capacity);
        int[] table = ArrayPool<int>.Shared.Rent(slots);
        _guesses = guesses.AsSpan(0, capacity);
        _table = table.AsSpan(0, slots);
        _table.Fill(-1);

        bool repaired = Add(default) || AddSingles(syndromes) || AddPairs(singles);
        ArrayPool<Guess>.Shared.Return(guesses);
        ArrayPool<int>.Shared.Return(table);
        return repaired;
    }

    private bool AddSingles(ReadOnlySpan<byte> syndromes)
    {
        ulong d4 = 1;
        for (int nibble = (2 * _body.Bytes.Length) - 1; nibble >= 0; nibble--)
        {
            ulong d3 = CrcKernel.TimesX(d4), d2 = CrcKernel.TimesX(d3), d1 = CrcKernel.TimesX(d2);
            foreach (byte error in Alternatives[(syndromes[nibble / 2] >> (~nibble & 1) * 4) & 7])
            {
                ulong effect = (d1 * (uint)(error >> 3)) ^ (d2 * (uint)((error >> 2) & 1)) ^ (d3 * (uint)((error >> 1) & 1)) ^ (d4 * (uint)(error & 1));
                if (Add(new Guess(effect, Guess.Change(nibble, error), 0)))
                {
                    return true;
                }
            }

            d4 = CrcKernel.TimesX(d1);
        }

        return false;
    }

    private bool AddPairs(int singles)
    {
        for (int second = 1; second <= singles && _count < _guesses.Length; second++)
        {
            // A codeword's three alternatives are neighbours, and exclude each other.
            for (int first = 1; first <= (second - 1) / 3 * 3 && _count < _guesses.Length; first++)
            {
                if (Add(new Guess(_guesses[first].Effect ^ _guesses[second].Effect, _guesses[first].First, _guesses[second].First)))
                {
                    return true;
                }
            }
        }

        return false;
    }

    /// <summary>Returns true if the guess, together with an earlier one, repairs the body.</summary>
    private bool Add(Guess guess)
    {
        int mask = _table.Length - 1, slot;
        ulong wanted = _residual ^ guess.Effect;
        for (slot = Hash(wanted) & mask; _table[slot] >= 0; slot = (slot + 1) & mask)
        {
            if (_guesses[_table[slot]].Effect == wanted && Verify(guess, _guesses[_table[slot]]))
            {
                return true;
            }
        }

        for (slot = Hash(guess.Effect) & mask; _table[slot] >= 0;)
        {
            slot = (slot + 1) & mask;
        }

        _guesses[_count] = guess;
        _table[slot] = _count++;
        return false;

        static int Hash(ulong effect) => (int)((effect * 0x9E37_79B9_7F4A_7C15) >> 44);
    }

    private bool Verify(Guess one, Guess other)
    {
        if (++_verifications > MostVerifications)
        {
            return false;
        }

        ReadOnlySpan<int> changes = [one.First, one.Second, other.First, other.Second];
        Toggle(changes);
        if (_body.Residual == 0 && _body.FingerprintMatches)
        {
            return true;
        }

        Toggle(changes);
        return false;
    }

    private readonly void Toggle(scoped ReadOnlySpan<int> changes)
    {
        foreach (int change in changes)
        {
            _body.Bytes[change >> 8] ^= (byte)change;
        }
    }

    /// <summary>Up to two changes to the body, and what they add to the residual.</summary>
    private readonly record struct Guess(ulong Effect, int First, int Second)
    {
        /// <summary>A byte's index above the eight bits to flip in it. Zero changes nothing.</summary>
        public static int Change(int nibble, int error) => (nibble / 2 << 8) | (error << (~nibble & 1) * 4);
    }
}
