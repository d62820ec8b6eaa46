using HammingStream.Cli.Files;
using HammingStream.Cli.Platform;
using Spectre.Console;
using Spectre.Console.Rendering;

namespace HammingStream.Cli.Reporting;

/// <summary>A part of the work that has a bar of its own.</summary>
/// <param name="Label">What is being read or written.</param>
/// <param name="Total">Its size in bytes, if that is known.</param>
/// <param name="Position">Tells, on any thread, how many bytes are done.</param>
internal sealed record ProgressStage(string Label, long? Total, Func<long> Position)
{
    /// <summary>Gives, on any thread, a few words to show after the bar.</summary>
    public Func<string>? Detail { get; init; }
}

/// <summary>Shows how far long work has got, on standard error, until it is disposed.</summary>
internal sealed class ProgressBar : IDisposable
{
    // Of the label, and of the bar. They are narrow beside a detail, so that all fits in 80 columns.
    private const int UsualWidth = 24;
    private const int NarrowWidth = 10;

    private static readonly TimeSpan Delay = TimeSpan.FromMilliseconds(400);
    private static readonly TimeSpan Interval = TimeSpan.FromMilliseconds(100);

    private readonly ManualResetEventSlim _done = new();
    private readonly Func<ProgressStage> _currentStage;
    private readonly Timer _delay;

    // Most files are done before the timer fires, and then cost no thread.
    public ProgressBar(Func<ProgressStage> currentStage)
    {
        _currentStage = currentStage;
        _delay = new Timer(_ => TryShow(), state: null, Delay, Timeout.InfiniteTimeSpan);
    }

    /// <summary>Follows a regular input file, or else the output. Returns null where a bar is not wanted.</summary>
    public static ProgressBar? Start(Input input, Output? output, bool quiet)
    {
        if (!IsWanted(output, isLive: input.RegularFile is null, quiet))
        {
            return null;
        }

        ProgressStage? stage = input.RegularFile is { } file ? new(input.Name, file.Length, () => file.Position)
            : output is not null ? new(output.Name, Total: null, () => output.BytesWritten)
            : null;
        return stage is null ? null : new ProgressBar(() => stage);
    }

    /// <param name="output">Where the result goes, if there is one.</param>
    /// <param name="isLive">Whether the input comes from a pipe or a device.</param>
    /// <param name="quiet">Whether the user gave -q.</param>
    public static bool IsWanted(Output? output, bool isLive, bool quiet)
    {
        // A bar would get in the way of data on the terminal, or of a later command's in a live pipeline.
        bool inTheWay = output is { IsStandard: true } && (!Console.IsOutputRedirected || isLive);
        return !quiet && !inTheWay && !Console.IsErrorRedirected && Environment.GetEnvironmentVariable("TERM") != "dumb";
    }

    public void Stop()
    {
        _done.Set();

        // Unlike Dispose, this waits for the callback, and so for the bar to be cleared.
        _delay.DisposeAsync().AsTask().Wait();
    }

    public void Dispose()
    {
        Stop();
        _done.Dispose();
    }

    private void TryShow()
    {
        if (OperatingSystem.IsWindows() && !WindowsConsole.TryEnableEscapeCodes())
        {
            return;
        }

        try
        {
            while (!_done.IsSet)
            {
                Show(_currentStage());
            }
        }
        catch (IOException)
        {
            // The terminal has gone. The work goes on without a bar.
        }
    }

    private void Show(ProgressStage stage)
    {
        (string label, long? total, Func<long> position) = stage;
        IAnsiConsole console = AnsiConsole.Create(new AnsiConsoleSettings
        {
            Out = ErrorTerminal.Open(),
            Ansi = AnsiSupport.Yes,
            Interactive = InteractionSupport.Yes,
            ColorSystem = string.IsNullOrEmpty(Environment.GetEnvironmentVariable("NO_COLOR")) ? ColorSystemSupport.Standard : ColorSystemSupport.NoColors,
            Enrichment = new ProfileEnrichment { UseDefaultEnrichers = false },
        });
        int width = stage.Detail is null ? UsualWidth : NarrowWidth;
        List<ProgressColumn> columns =
            [new TaskDescriptionColumn(), new ProgressBarColumn { Width = width }, new TransferSpeedColumn()];
        if (total is not null)
        {
            columns.AddRange(new PercentageColumn(), new RemainingTimeColumn());
        }

        if (stage.Detail is { } detail)
        {
            columns.Add(new DetailColumn(detail));
        }

        label = Terminal.Escape(label);
        label = label.Length > width ? "..." + label[^width..] : label;

        console.Progress().AutoClear(true).AutoRefresh(false)
            .Columns([.. columns])
            .Start(context =>
            {
                // A signal ends the process with no chance to bring a hidden cursor back.
                console.Cursor.Show();
                ProgressTask task = context.AddTask(Markup.Escape(label), maxValue: total ?? long.MaxValue);
                task.IsIndeterminate = total is null;
                do
                {
                    task.Value = position();
                    context.Refresh();
                }
                while (!_done.Wait(Interval) && _currentStage() == stage);
            });
    }

    private sealed class DetailColumn(Func<string> detail) : ProgressColumn
    {
        protected override bool NoWrap => true;

        public override IRenderable Render(RenderOptions options, ProgressTask task, TimeSpan deltaTime) =>
            new Text(detail());
    }
}
