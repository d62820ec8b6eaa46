using System.Reflection;
using BenchmarkDotNet.Columns;
using BenchmarkDotNet.Reports;
using BenchmarkDotNet.Running;

namespace HammingStream.Benchmarks;

/// <summary>Shows a benchmark's speed as a multiple of each peer's in the same run.</summary>
internal sealed class SpeedColumn : IColumn
{
    public string Id => nameof(SpeedColumn);

    public string ColumnName => "Speed";

    public string Legend => "The peer's median time divided by this one's; higher is faster";

    public bool AlwaysShow => true;

    public ColumnCategory Category => ColumnCategory.Custom;

    public int PriorityInCategory => 0;

    public bool IsNumeric => false;

    public UnitType UnitType => UnitType.Dimensionless;

    public bool IsAvailable(Summary summary) => true;

    public bool IsDefault(Summary summary, BenchmarkCase benchmarkCase) => false;

    public string GetValue(Summary summary, BenchmarkCase benchmarkCase, SummaryStyle style) => GetValue(summary, benchmarkCase);

    public string GetValue(Summary summary, BenchmarkCase benchmarkCase) => string.Join(
        ", ",
        from name in benchmarkCase.Descriptor.WorkloadMethod.GetCustomAttribute<VersusAttribute>()?.Peers ?? []
        from peer in summary.BenchmarksCases
        where peer.Descriptor.WorkloadMethod.Name == name && peer.Parameters.ValueInfo == benchmarkCase.Parameters.ValueInfo
        let ratio = summary[peer]?.ResultStatistics?.Median / summary[benchmarkCase]?.ResultStatistics?.Median
        select $"{ratio:G3}x {name}");
}
