namespace HammingStream.Cli.Reporting;

/// <summary>What became of one file.</summary>
/// <param name="Status">The exit status that it calls for.</param>
/// <param name="Word">What the summary calls it, such as "repaired".</param>
internal sealed record FileOutcome(ExitStatus Status, string Word);

/// <summary>Counts the outcomes of a run's files.</summary>
internal sealed class Tally
{
    private readonly List<FileOutcome> _outcomes = [];

    public ExitStatus Worst { get; private set; }

    public void Add(FileOutcome outcome)
    {
        _outcomes.Add(outcome);
        Worst = Worst.OrWorse(outcome.Status);
    }

    /// <summary>Such as "12 files: 11 clean, 1 correctable".</summary>
    public override string ToString()
    {
        string files = Terminal.Count(_outcomes.Count, "file");
        IEnumerable<string> counts = _outcomes
            .GroupBy(outcome => outcome.Word)
            .OrderBy(group => group.Key, StringComparer.Ordinal)
            .Select(group => $"{group.Count():N0} {group.Key}");
        return _outcomes.Count == 0 ? files : $"{files}: {string.Join(", ", counts)}";
    }
}
