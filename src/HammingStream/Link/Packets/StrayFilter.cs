namespace HammingStream.Link.Packets;

/// <summary>The stretch of the line that a header claimed, and what came of it.</summary>
internal readonly record struct Claim(long Start, long End, Verdict Verdict)
{
    public bool IsVerified => Verdict is Verdict.Good or Verdict.Echo;
}

/// <summary>Parts a line's bytes into packets and stray bytes, and passes the stray ones on, in order and once each.</summary>
/// <remarks>
/// Text can look like a header with a flip in its sync byte, and can follow a packet that was cut off. So a claim whose
/// CRC failed keeps its bytes only if its sync byte is exact, and it ends about where the next one starts or the line
/// pauses. Otherwise they are all stray.
/// </remarks>
internal sealed class StrayFilter(LineBuffer line, Action<ReadOnlyMemory<byte>>? takeStrayBytes)
{
    // Noise may drop or add this many bytes in any packet, and one more for each so many of its bytes.
    private const int SlipOfAnyPacket = 2;
    private const int BytesPerFurtherSlip = 64;

    // In the order of their starts.
    private readonly List<Claim> _claims = [];

    public long DamagedPackets { get; private set; }

    public long StrayBytes { get; private set; }

    /// <summary>The position before which every byte has been passed on, or put down to a packet.</summary>
    public long SettledTo { get; private set; }

    public void Add(Claim claim)
    {
        if (!claim.IsVerified && line.From(claim.Start)[0] != PacketHeader.Sync)
        {
            return;
        }

        int index = _claims.Count;
        while (index > 0 && _claims[index - 1].Start > claim.Start)
        {
            index--;
        }

        _claims.Insert(index, claim);
    }

    /// <summary>Settles what it can, given that every claim which starts before a position has been added.</summary>
    public void Settle(long decidedTo) => Settle(decidedTo, hasPaused: false);

    /// <summary>Settles every byte, since no more are coming for now.</summary>
    public void Flush() => Settle(line.End, hasPaused: true);

    private static long SlipAllowed(Claim claim) => SlipOfAnyPacket + ((claim.End - claim.Start) / BytesPerFurtherSlip);

    private void Settle(long decidedTo, bool hasPaused)
    {
        int index = 0;
        for (; index < _claims.Count && _claims[index].Start < decidedTo; index++)
        {
            Claim claim = _claims[index];
            PassOn(claim.Start);
            if (claim.IsVerified)
            {
                SettledTo = Math.Max(SettledTo, claim.End);
            }
            else if (claim.Start == SettledTo)
            {
                if (!hasPaused && decidedTo <= claim.End + SlipAllowed(claim))
                {
                    _claims.RemoveRange(0, index);
                    return;
                }

                SettleUnverified(claim, FindTrueEnd(index, hasPaused));
            }
        }

        _claims.RemoveRange(0, index);
        PassOn(decidedTo);
    }

    private void SettleUnverified(Claim claim, long? trueEnd)
    {
        if (claim.Verdict == Verdict.Damaged)
        {
            DamagedPackets++;
        }

        if (trueEnd is { } end)
        {
            SettledTo = end;
        }
        else if (claim.Verdict == Verdict.Foreign)
        {
            // An end's own echo is no less a packet when text follows it.
            SettledTo = claim.End;
        }
    }

    private long? FindTrueEnd(int index, bool hasPaused)
    {
        Claim claim = _claims[index];
        long slip = SlipAllowed(claim);
        for (int next = index + 1; next < _claims.Count && _claims[next].Start <= claim.End + slip; next++)
        {
            if (_claims[next].Start >= claim.End - slip)
            {
                return _claims[next].Start;
            }
        }

        return hasPaused && Math.Abs(line.End - claim.End) <= slip ? line.End : null;
    }

    private void PassOn(long end)
    {
        if (end > SettledTo)
        {
            ReadOnlyMemory<byte> bytes = line.Between(SettledTo, end);
            SettledTo = end;
            StrayBytes += bytes.Length;
            takeStrayBytes?.Invoke(bytes);
        }
    }
}
