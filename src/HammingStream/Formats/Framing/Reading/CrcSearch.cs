using System.Buffers;
using System.Numerics;
using HammingStream.Code;
using HammingStream.Kernels.Framed;

namespace HammingStream.Formats.Framing.Reading;

/// <summary>
/// Corrects a body whose CRC failed because a few codewords were miscorrected. Two flips always leave a non-zero syndrome,
/// so the suspects are the corrected codewords, with three alternatives each. The CRC is linear, so the right
/// alternatives are those whose effects on it add up to the residual. docs/internals/correction.md shows why this is safe.
/// </summary>
internal ref struct CrcSearch
{
    // Any two guesses make a hypothesis, which gives under 2^34 of them.
    private const int MostGuesses = 185_000;
    private const int MostVerifications = 4;

    // Honest input takes under one. Input made to collide in the table would take time that grows with its square.
    private const int MostProbesPerGuess = 8;

    // A table entry is a guess's index under a few bits of its hash, which save looking at most other guesses.
    private const int IndexBits = 18;
    private const int Vacant = -1;

    // In place of a syndrome, this marks a nibble that may be wrong in any way.
    private const int AnyError = 8;

    // What the four bits shifted out of a remainder add to it, when it is multiplied and divided by x^4.
    private static readonly ulong[] Carries = FourSteps(nibble => nibble << 60, CrcKernel.TimesX);
    private static readonly ulong[] Borrows = FourSteps(nibble => nibble, CrcKernel.OverX);

    // For each syndrome, the three ways in which the nibble is wrong if two bits flipped: the data bits of the
    // weight-3 codewords that hold the bit which was "corrected". After the syndromes comes AnyError.
    private static readonly byte[][] Alternatives =
    [
        .. Enumerable.Range(0, AnyError).Select(AlternativesFor),
        [.. Enumerable.Range(1, 15).Select(error => (byte)error)],
    ];

    private readonly FrameBody _body;
    private readonly ulong _residual;
    private readonly SecondCheck _passes;
    private int _verifications;
    private int _probes;

    // The guesses so far, and a hash table of their indices by effect. Index 0 is the guess that changes nothing.
    private Span<Guess> _guesses;
    private Span<int> _table;
    private int _count;

    private CrcSearch(FrameBody body, ulong residual, SecondCheck passes)
    {
        _passes = passes;
        _body = body;
        _residual = residual;
    }

    /// <summary>The check that a body must pass besides its CRC.</summary>
    private delegate bool SecondCheck(FrameBody body);

    /// <summary>
    /// Corrects <paramref name="body"/>, the decoding of <paramref name="planes"/>, or leaves it as it is and returns
    /// false.
    /// </summary>
    public static bool TryCorrect(ReadOnlySpan<byte> planes, FrameBody body, ulong residual)
    {
        var search = new CrcSearch(body, residual, static corrected => corrected.FingerprintMatches);
        if (search.TryOneCodeword())
        {
            return true;
        }

        byte[] syndromes = ArrayPool<byte>.Shared.Rent(body.Bytes.Length);
        int singles = 3 * PlaneKernel.GetSyndromes(planes, syndromes.AsSpan(0, body.Bytes.Length));
        bool corrected = singles is > 0 and < MostGuesses && search.TrySuspects(syndromes, singles);
        ArrayPool<byte>.Shared.Return(syndromes);
        return corrected;
    }

    /// <summary>Corrects an archive's data row, or leaves it as it is and returns false.</summary>
    /// <param name="body">The body, whose wrong bytes are probably in its CRC or among the suspects.</param>
    /// <param name="suspects">Columns of the row.</param>
    public static bool TryCorrectRow(FrameBody body, List<int> suspects)
    {
        const byte BothNibbles = (AnyError << 4) | AnyError;
        var search = new CrcSearch(
            body, body.Residual, static corrected => ArchiveFrame.IsVerified(corrected, wasCorrected: true));
        if (search._residual == 0)
        {
            return false;
        }

        if (search.TryOneCodeword())
        {
            return true;
        }

        byte[] marks = ArrayPool<byte>.Shared.Rent(body.Bytes.Length);
        marks.AsSpan().Clear();
        marks.AsSpan(body.Bytes.Length - sizeof(ulong), sizeof(ulong)).Fill(BothNibbles);
        foreach (int column in suspects)
        {
            marks[GroupLabel.Length + column] = BothNibbles;
        }

        int singles = 2 * Alternatives[AnyError].Length * (suspects.Count + sizeof(ulong));
        bool corrected = singles < MostGuesses && search.TrySuspects(marks, singles);
        ArrayPool<byte>.Shared.Return(marks);
        return corrected;
    }

    private static ulong[] FourSteps(Func<ulong, ulong> start, Func<ulong, ulong> step) =>
        [.. Enumerable.Range(0, 16).Select(nibble => step(step(step(step(start((ulong)nibble))))))];

    private static int Hash(ulong key)
    {
        ulong mixed = (key ^ (key >> 32)) * 0xD6E8_FEB8_6659_FD93;
        return (int)(((mixed ^ (mixed >> 32)) * 0x9E37_79B9_7F4A_7C15) >> 32);
    }

    private static byte[] AlternativesFor(int syndrome)
    {
        int corrected = CodeTables.Default.Matrix.ErrorFor(syndrome);
        bool IsAlternative(byte word) => byte.PopCount(word) == 3 && (word & corrected) != 0;
        return [.. Enumerable.Range(0, 16).Select(nibble => (byte)nibble)
            .Where(nibble => IsAlternative(CodeTables.Default.Matrix.Codewords[nibble]))];
    }

    /// <summary>
    /// One codeword, wrong in any way: the residual is then the nibble's error times x^4 for each nibble after it.
    /// </summary>
    private bool TryOneCodeword()
    {
        ulong error = _residual;
        for (int nibble = (2 * _body.Bytes.Length) - 1; nibble >= 0; nibble--, error = (error >> 4) ^ Borrows[error & 15])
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
        _table.Fill(Vacant);

        Add(default);
        ListSingles(syndromes);
        bool corrected = Match(first: 0);
        if (!corrected)
        {
            ListPairs(singles);
            corrected = Match(first: singles + 1);
        }

        ArrayPool<Guess>.Shared.Return(guesses);
        ArrayPool<int>.Shared.Return(table);
        return corrected;
    }

    private void ListSingles(ReadOnlySpan<byte> syndromes)
    {
        ulong d4 = 1;
        for (int nibble = (2 * _body.Bytes.Length) - 1; nibble >= 0; nibble--, d4 = (d4 << 4) ^ Carries[d4 >> 60])
        {
            foreach (uint error in Alternatives[(syndromes[nibble / 2] >> Guess.Shift(nibble)) & 15])
            {
                ulong d3 = CrcKernel.TimesX(d4), d2 = CrcKernel.TimesX(d3), d1 = CrcKernel.TimesX(d2);
                ulong effect = (d1 * (error >> 3)) ^ (d2 * ((error >> 2) & 1)) ^ (d3 * ((error >> 1) & 1)) ^ (d4 * (error & 1));
                Add(new Guess(effect, Guess.Change(nibble, (int)error), 0));
            }
        }
    }

    private void ListPairs(int singles)
    {
        int codewordStart = 1;
        for (int second = 1; second <= singles && _count < _guesses.Length; second++)
        {
            // A codeword's alternatives are neighbours, and exclude each other.
            if (_guesses[second].FirstNibble != _guesses[codewordStart].FirstNibble)
            {
                codewordStart = second;
            }

            for (int first = 1; first < codewordStart && _count < _guesses.Length; first++)
            {
                ulong effect = _guesses[first].Effect ^ _guesses[second].Effect;
                Add(new Guess(effect, _guesses[first].First, _guesses[second].First));
            }
        }
    }

    /// <summary>
    /// Puts the guesses from <paramref name="first"/> on into the table, until one corrects the body together with an
    /// earlier one.
    /// </summary>
    private bool Match(int first)
    {
        Span<int> table = _table;
        int top = BitOperations.Log2(_residual);
        for (int index = first; index < _count; index++)
        {
            // Two effects that add up to the residual have the same key, so one probe both searches and inserts.
            ulong effect = _guesses[index].Effect;
            ulong key = effect ^ (_residual * ((effect >> top) & 1));
            int hash = Hash(key);
            int slot = (hash >>> 13) & (table.Length - 1);
            int tag = hash << IndexBits;
            for (; table[slot] != Vacant; slot = (slot + 1) & (table.Length - 1))
            {
                _probes++;
                if (_probes > MostProbesPerGuess * _guesses.Length)
                {
                    return false;
                }

                int other = table[slot] ^ tag;
                bool explainsResidual = (uint)other < (uint)index && (_guesses[other].Effect ^ effect) == _residual;
                if (explainsResidual && Verify(_guesses[index], _guesses[other]))
                {
                    return true;
                }
            }

            table[slot] = tag | index;
        }

        return false;
    }

    private void Add(Guess guess)
    {
        _guesses[_count] = guess;
        _count++;
    }

    private bool Verify(Guess one, Guess other)
    {
        _verifications++;
        if (_verifications > MostVerifications)
        {
            return false;
        }

        ReadOnlySpan<int> changes = [one.First, one.Second, other.First, other.Second];
        Toggle(changes);
        if (_body.Residual == 0 && _passes(_body))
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
        /// <summary>The nibble of the body that the first change is in.</summary>
        public int FirstNibble => (2 * (First >> 8)) + ((First & 0x0F) == 0 ? 0 : 1);

        /// <summary>A byte's index above the eight bits to flip in it. Zero changes nothing.</summary>
        public static int Change(int nibble, int error) => (nibble / 2 << 8) | (error << Shift(nibble));

        public static int Shift(int nibble) => (~nibble & 1) * 4;
    }
}
