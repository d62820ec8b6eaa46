namespace HammingStream.Tests;

/// <summary>The model's rules on further seeds.</summary>
[Trait("Length", "Long")]
public class ArchiveModelSweepTests : ArchiveModelTests
{
    // Set this variable to try more cases than a test run has time for.
    internal static readonly int Cases =
        int.TryParse(Environment.GetEnvironmentVariable("HAMMING_MODEL_CASES"), out int cases)
            ? Math.Max(cases, PinnedCases)
            : PinnedCases;

    protected override IEnumerable<int> Seeds => Enumerable.Range(QuickCases, Cases - QuickCases);

    protected override (int FromFile, int Live) ExcusedCases => (18, 18);

    protected override (int Sought, int Rebuilt) CheckedCases => (1700, 472);

    protected override int CasesReadAround => 9;
}
