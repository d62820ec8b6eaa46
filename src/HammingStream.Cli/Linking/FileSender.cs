using System.IO.Hashing;
using System.Text;
using HammingStream.Cli.Files;
using HammingStream.Cli.Reporting;

namespace HammingStream.Cli.Linking;

/// <summary>The sending end of a transfer. It succeeds only when the receiver has stored the file.</summary>
internal sealed class FileSender(Input input, LineSettings line, bool showsProgress)
{
    // Longer messages would save next to nothing, and a slow line's progress shows a message at a time.
    private const int LongestMessage = 2048;

    private const string NoReceiver = "The far end is not receiving a file. Run 'hamming receive' there.";
    private const string NotConfirmed = "The receiver did not say that it had stored the file.";

    private volatile bool _hasSentEnd;

    public long BytesSent { get; private set; }

    public async Task RunAsync(HammingLink link)
    {
        int messageLength = Math.Min(link.MaxMessageSize, LongestMessage);
        if (messageLength < TransferMessage.LengthWithNumber)
        {
            throw Failure(
                $"The far end takes messages of {Terminal.Count(messageLength, "byte")}, "
                + $"and a transfer needs {TransferMessage.LengthWithNumber}.");
        }

        long? length = input.RegularFile is { } file ? Math.Max(0, file.Length - file.Position) : null;
        await OfferAsync(link, length);

        // Each message has one byte that is not the file's.
        long Confirmed() => link.GetStatistics().ConfirmedBytes * (messageLength - 1) / messageLength;
        var stage = new ProgressStage(input.Name, length, Confirmed) { Detail = () => LinkFigures.OfSender(link) };
        using ProgressBar? bar = showsProgress ? new ProgressBar(() => stage) : null;

        // A refusal can come at any time, even while the input has nothing to read.
        Task answer = AwaitStoredAsync(link);
        Task sending = Task.Run(() => SendDataAsync(link, messageLength));
        await LinkRunner.AwaitReceivingAsync(answer, sending);
    }

    private async Task OfferAsync(HammingLink link, long? length)
    {
        uint offered = (uint)Math.Min(length ?? TransferMessage.UnknownLength, TransferMessage.UnknownLength);
        await link.SendAsync(TransferMessage.WithNumber(TransferMessage.Offer, offered));
        using var patience = new CancellationTokenSource(line.Patience);
        try
        {
            Expect(TransferMessage.Ready, await link.ReceiveAsync(patience.Token));
        }
        catch (OperationCanceledException)
        {
            throw Failure(link.GetStatistics().UnconfirmedMessages > 0 ? LinkRunner.DescribeSilence(line) : NoReceiver);
        }
    }

    private async Task SendDataAsync(HammingLink link, int messageLength)
    {
        var crc = new Crc32();
        byte[] message = new byte[messageLength];
        message[0] = TransferMessage.Data;
        using var data = new InputWatch(input);
        while (data.Read(message.AsSpan(1)) is > 0 and int count)
        {
            crc.Append(message.AsSpan(1, count));
            await link.SendAsync(message.AsMemory(0, 1 + count));
            BytesSent += count;
        }

        _hasSentEnd = true;
        await link.SendAsync(TransferMessage.WithNumber(TransferMessage.End, crc.GetCurrentHashAsUInt32()));
        await link.CompleteAsync();
    }

    private async Task AwaitStoredAsync(HammingLink link)
    {
        Expect(TransferMessage.Stored, await link.ReceiveAsync());
        if (!_hasSentEnd)
        {
            throw Failure("The receiver said that it had stored the file before all of it was sent.");
        }
    }

    private void Expect(byte kind, byte[]? answer)
    {
        if (answer is [TransferMessage.Refusal, ..])
        {
            string reason = answer.Length > 1 ? Encoding.UTF8.GetString(answer.AsSpan(1)) : "It gave no reason.";
            throw Failure($"The receiver did not store the file: {reason}");
        }

        if (answer is not [byte only] || only != kind)
        {
            throw Failure(kind == TransferMessage.Ready ? NoReceiver : NotConfirmed);
        }
    }

    private FileException Failure(string problem) => new(line.Name, problem);
}
