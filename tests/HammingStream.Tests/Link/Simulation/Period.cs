namespace HammingStream.LinkSimulation;

internal readonly record struct Period(double Start, double End)
{
    public bool Overlaps(Period other) => Start < other.End && other.Start < End;
}
