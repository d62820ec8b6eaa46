using HammingStream.Kernels.Framed;

namespace HammingStream.Formats.Framing.Reading;

/// <summary>The ways to get a body from a frame's planes, cheapest first.</summary>
internal enum ReadMethod
{
    /// <summary>One flipped bit is corrected in each codeword.</summary>
    Correction,

    /// <summary>Blank runs are filled in as erasures.</summary>
    Erasures,

    /// <summary>A few miscorrected codewords are found from the CRC.</summary>
    CrcSearch,
}

/// <summary>What came of reading a frame's planes.</summary>
/// <param name="IsVerified">Whether the body passed its checks. It may be of a newer version.</param>
/// <param name="Method">What that took.</param>
/// <param name="Corrections">The number of codewords that were not valid as they arrived.</param>
/// <param name="ListedColumns">The number of columns that those are in, if they were listed.</param>
internal readonly record struct FrameReading(
    bool IsVerified, ReadMethod Method, int Corrections, int ListedColumns = 0);

/// <summary>Decodes and verifies bytes that may be a frame.</summary>
internal sealed class FrameReader
{
    // The places in a blank run at which the damage is looked for: a few at each end, and some between.
    private const int PlacesAtEachEnd = 4;
    private const int PlacesBetween = 7;

    // The fields and the CRC lie at the ends of every plane, so the data can lengthen a run by under a plane on each side.
    private const int MostPlanesInRun = 4;

    private List<ByteRange> Blanks => field ??= [];

    /// <summary>In a tiny frame, any run that is longer than a plane needs filling.</summary>
    public static int ShortestErasure(int wireLength) =>
        Math.Min(BlankRuns.Shortest, FrameLayout.PlaneLengthOf(wireLength) + 1);

    /// <summary>Reads with Hamming correction alone, which needs no state.</summary>
    public static FrameReading Correct(ReadOnlySpan<byte> wire, FrameBody body, Span<int> columns, out ulong residual)
    {
        int corrections = PlaneKernel.Decode(FrameLayout.Planes(wire), body.Bytes, columns, out int listed);
        if (corrections > 0 && body.TryCheckInOnePass(out residual, out bool fingerprintMatches))
        {
            return new FrameReading(residual == 0 && fingerprintMatches, ReadMethod.Correction, corrections, listed);
        }

        residual = body.Residual;
        bool isVerified = residual == 0 && PassesOtherChecks(body, wasCorrected: corrections > 0);
        return new FrameReading(isVerified, ReadMethod.Correction, corrections, listed);
    }

    /// <summary>Fills <paramref name="body"/>, which is a best guess if it does not verify.</summary>
    /// <param name="wire">The frame as it arrived.</param>
    /// <param name="body">Receives the body.</param>
    /// <param name="lastResort">The most costly method to try.</param>
    /// <param name="columns">If not empty, receives the columns in which correction changed a bit.</param>
    public FrameReading Read(
        ReadOnlySpan<byte> wire, FrameBody body, ReadMethod lastResort, Span<int> columns = default)
    {
        FrameReading first = Correct(wire, body, columns, out ulong residual);

        // Once an archive's frame has its label, the rest is left to its group, which can do more for less.
        if (residual == 0 || lastResort == ReadMethod.Correction || GroupLabel.IsIn(body.Bytes))
        {
            return first;
        }

        if (TryFillBlanks(wire, body))
        {
            return new FrameReading(IsVerifiedAfterFilling(body), ReadMethod.Erasures, first.Corrections);
        }

        bool isCorrected = lastResort == ReadMethod.CrcSearch
            && CrcSearch.TryCorrect(FrameLayout.Planes(wire), body, residual)
            && (body.Fields.IsNewer || body.IsWellFormed);
        return new FrameReading(isCorrected, ReadMethod.CrcSearch, first.Corrections);
    }

    /// <summary>After a correction the CRC alone is not proof enough, so the second, nonlinear check must pass too.</summary>
    private static bool PassesOtherChecks(FrameBody body, bool wasCorrected)
    {
        if (body.Fields.IsArchive)
        {
            return ArchiveFrame.IsVerified(body, wasCorrected);
        }

        return body.Fields.IsNewer || (body.IsWellFormed && (!wasCorrected || body.FingerprintMatches));
    }

    private static bool IsVerifiedAfterFilling(FrameBody body) =>
        body.Residual == 0 && PassesOtherChecks(body, wasCorrected: true);

    private static IEnumerable<int> ShiftsWithin(int surplus)
    {
        IEnumerable<int> atEnds = Enumerable.Range(0, Math.Min(PlacesAtEachEnd, surplus + 1))
            .SelectMany(shift => new[] { shift, surplus - shift });
        IEnumerable<int> between = Enumerable.Range(1, PlacesBetween).Select(place => place * surplus / (PlacesBetween + 1));
        return atEnds.Concat(between).Distinct();
    }

    /// <summary>Returns true if that verified the body, or brought out a label. Otherwise the body is as it was.</summary>
    private bool TryFillBlanks(ReadOnlySpan<byte> wire, FrameBody body)
    {
        ReadOnlySpan<byte> planes = FrameLayout.Planes(wire);
        BlankRuns.Find(planes, ShortestErasure(wire.Length), Blanks);
        if (Blanks.Count == 0)
        {
            return false;
        }

        ByteRange longest = Blanks.Aggregate((one, other) => other.Length > one.Length ? other : one);
        return TryFill(planes, body) || (!DelimiterPair.MarkArchive(wire) && TryFillTwoPlanesOf(longest, planes, body));
    }

    /// <summary>
    /// Two planes' worth can always be filled, but the data's own blank bytes may make the damage look larger. This
    /// ignores the other runs, and tries the places at which that much could lie within the longest.
    /// </summary>
    private bool TryFillTwoPlanesOf(ByteRange run, ReadOnlySpan<byte> planes, FrameBody body)
    {
        int planeLength = planes.Length / PlaneKernel.Planes;
        if (run.Length <= planeLength || run.Length > MostPlanesInRun * planeLength)
        {
            return false;
        }

        int length = Math.Min(run.Length, 2 * planeLength);
        foreach (int shift in ShiftsWithin(run.Length - length))
        {
            int start = run.Start + shift;
            Blanks.Clear();
            Blanks.Add(new ByteRange(start, start + length));
            if (TryFill(planes, body))
            {
                return true;
            }
        }

        return false;
    }

    private bool TryFill(ReadOnlySpan<byte> planes, FrameBody body)
    {
        ErasureDecoder.Fill(planes, Blanks, body.Bytes, doubts: default);
        if (GroupLabel.IsIn(body.Bytes) || IsVerifiedAfterFilling(body))
        {
            return true;
        }

        PlaneKernel.Decode(planes, body.Bytes);
        return false;
    }
}
