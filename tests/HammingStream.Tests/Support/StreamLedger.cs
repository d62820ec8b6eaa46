using System.IO.Hashing;

namespace HammingStream.Tests;

/// <summary>
/// Follows whose bytes each fault covers and whose it brings in, and so knows just which streams could vanish or
/// appear without a trace.
/// </summary>
internal sealed class StreamLedger
{
    private const byte Nobody = byte.MaxValue;

    // The streams of the original come first, in order.
    private readonly List<Account> _accounts;
    private readonly int _originalCount;

    // For each byte of the damaged input, the index of the stream that it came from.
    private byte[] _owners;

    public StreamLedger(List<ModelStream> original)
    {
        _accounts = original.ConvertAll(stream => new Account(stream));
        _originalCount = original.Count;
        _owners = original.Select((stream, index) => Run((byte)index, stream.Wire.Length)).Join();
    }

    public static byte[] Ownerless(int length) => Run(Nobody, length);

    /// <summary>Opens an account for a stream that is no part of the original, and returns its bytes' owners.</summary>
    public byte[] Add(ModelStream foreign)
    {
        _accounts.Add(new Account(foreign));
        return Run((byte)(_accounts.Count - 1), foreign.Wire.Length);
    }

    public byte[] OwnersAt(int start, int length) => _owners[start..(start + length)];

    /// <summary>Notes that a range of the input has given way to bytes that have these owners.</summary>
    public void Replace(int start, int length, byte[] owners)
    {
        for (int index = 0; index < _accounts.Count; index++)
        {
            Account account = _accounts[index];
            account.CoveredBytes += _owners.AsSpan(start, length).Count((byte)index);
            account.LandedBytes += owners.AsSpan().Count((byte)index);
        }

        _owners = _owners.Without(start, length).Inserting(start, owners);
    }

    /// <summary>Whether the data is made only of whole rows and frames that an encoder wrote.</summary>
    public bool IsMadeOfVerifiedUnits(byte[] decoded)
    {
        byte[][] units = [.. _accounts.SelectMany(account => account.Stream.Units)];
        HashSet<ulong> hashes = [.. units.Select(unit => XxHash3.HashToUInt64(unit))];
        int[] lengths = [.. units.Select(unit => unit.Length).Distinct()];
        bool[] isBoundary = new bool[decoded.Length + 1];
        isBoundary[0] = true;
        for (int start = 0; start < decoded.Length; start++)
        {
            foreach (int length in isBoundary[start] ? lengths : [])
            {
                if (start + length <= decoded.Length
                    && hashes.Contains(XxHash3.HashToUInt64(decoded.AsSpan(start, length))))
                {
                    isBoundary[start + length] = true;
                }
            }
        }

        return isBoundary[^1];
    }

    /// <summary>
    /// Whether the data is the original streams in order, less some that faults covered, and with some that they
    /// brought in.
    /// </summary>
    public bool Excuses(byte[] decoded) =>
        Matches(decoded, next: 0, [.. _accounts.SelectMany(Landings)]);

    private static byte[] Run(byte owner, int length) => [.. Enumerable.Repeat(owner, length)];

    private bool Matches(ReadOnlySpan<byte> rest, int next, List<Account> landed)
    {
        foreach (Account extra in landed.Distinct().Where(account => account.Stream.Data.Length > 0))
        {
            List<Account> others = [.. landed];
            others.Remove(extra);
            if (rest.StartsWith(extra.Stream.Data) && Matches(rest[extra.Stream.Data.Length..], next, others))
            {
                return true;
            }
        }

        if (next == _originalCount)
        {
            return rest.IsEmpty;
        }

        byte[] data = _accounts[next].Stream.Data;
        return (rest.StartsWith(data) && Matches(rest[data.Length..], next + 1, landed))
            || (MayVanish(next) && Matches(rest, next + 1, landed));
    }

    private bool MayVanish(int index) => IsHalfCovered(_accounts[index]) || LiesInsideAnArchive(index);

    /// <summary>Whether faults have covered half of it, in whole frames.</summary>
    private bool IsHalfCovered(Account account)
    {
        int covered = EqualsOf(account).Sum(equal => equal.CoveredBytes) + (account.Stream.Shape?.FrameLength ?? 0);
        return account.CoveredBytes > 0 && 2 * covered >= account.Stream.Wire.Length;
    }

    /// <summary>Whether frames of an earlier archive were moved past it, so that it looks inserted.</summary>
    private bool LiesInsideAnArchive(int index)
    {
        int last = Array.LastIndexOf(_owners, (byte)index);
        return last >= 0 && Enumerable.Range(0, index).Any(earlier =>
            _accounts[earlier] is { Stream.Shape: not null, CoveredBytes: > 0 }
            && Array.LastIndexOf(_owners, (byte)earlier) > last);
    }

    /// <summary>The account, once for each time that faults have written enough of it to give its data.</summary>
    private IEnumerable<Account> Landings(Account account)
    {
        List<Account> equals = [.. EqualsOf(account)];
        int landed = account == equals[0] ? equals.Sum(equal => equal.LandedBytes) : 0;
        return Enumerable.Repeat(account, landed / account.FewestReadableBytes);
    }

    /// <summary>Streams with the same bytes cannot be told apart, so what happens to them adds up.</summary>
    private IEnumerable<Account> EqualsOf(Account account) =>
        _accounts.Where(other => other.Stream.Wire.SequenceEqual(account.Stream.Wire));

    private sealed class Account(ModelStream stream)
    {
        public ModelStream Stream => stream;

        public int CoveredBytes { get; set; }

        public int LandedBytes { get; set; }

        /// <summary>What its data frames take up, less the two planes that the code can make up for.</summary>
        public int FewestReadableBytes =>
            ((stream.Shape?.DataRows * stream.Shape?.FrameLength) ?? stream.Wire.Length) * 5 / 7;
    }
}
