using System.IO.Hashing;
using HammingStream.Cli.Files;
using HammingStream.Cli.Reporting;

namespace HammingStream.Cli.Linking;

/// <summary>The receiving end of a transfer. It commits the output only when the whole file's CRC matches.</summary>
internal sealed class FileReceiver(Output output, LineSettings line, bool showsProgress)
{
    public HammingLinkOptions LinkOptions => line.LinkOptions with { ConnectTimeout = WaitForSender };

    private TimeSpan WaitForSender => line.Timeout ?? Timeout.InfiniteTimeSpan;

    public async Task RunAsync(HammingLink link)
    {
        try
        {
            long? length = await AwaitOfferAsync(link);
            var stage = new ProgressStage(output.Name, length, () => output.BytesWritten)
            {
                Detail = () => LinkFigures.OfReceiver(link),
            };
            using ProgressBar? bar = showsProgress ? new ProgressBar(() => stage) : null;
            await link.SendAsync(new[] { TransferMessage.Ready });
            await ReceiveDataAsync(link);
            output.Commit(durable: true);
        }
        catch (FileException failure)
        {
            // The reason leaves out the output's path, which is no business of the sender's.
            await TryAnswerAsync(link, TransferMessage.RefusalFor(failure.Problem, Math.Max(1, link.MaxMessageSize)));
            throw;
        }

        if (!await TryAnswerAsync(link, [TransferMessage.Stored]))
        {
            Terminal.Warning($"{output.Name}: The file is whole and stored, but the sender may not have heard so.");
        }
    }

    /// <summary>Sends the last message, and returns whether the sender's link has it.</summary>
    private async Task<bool> TryAnswerAsync(HammingLink link, byte[] answer)
    {
        using var patience = new CancellationTokenSource(line.Patience);
        try
        {
            await link.SendAsync(answer, patience.Token);
            await link.CompleteAsync(patience.Token);
            return true;
        }
        catch (Exception exception) when (exception is HammingLinkException or OperationCanceledException)
        {
            return false;
        }
    }

    /// <summary>Returns the length that the sender expects, if it knows.</summary>
    private async Task<long?> AwaitOfferAsync(HammingLink link)
    {
        using var patience = new CancellationTokenSource(WaitForSender);
        try
        {
            byte[]? offer = await ReceiveAcrossRestartsAsync(link, patience.Token);
            uint length = TransferMessage.NumberOf(offer, TransferMessage.Offer)
                ?? throw Failure("The far end is not sending a file. Run 'hamming send' there.");
            return length == TransferMessage.UnknownLength ? null : length;
        }
        catch (OperationCanceledException)
        {
            throw Failure($"The far end offered no file in {WaitForSender.TotalSeconds} s.");
        }
    }

    // Nothing is lost if the far end goes away before its offer. A device may well reboot, and the sender of an earlier
    // transfer gives up when it finds this receiver in place of its own.
    private static async Task<byte[]?> ReceiveAcrossRestartsAsync(HammingLink link, CancellationToken cancellationToken)
    {
        while (true)
        {
            try
            {
                return await link.ReceiveAsync(cancellationToken);
            }
            catch (HammingLinkException failure)
                when (failure.Error is HammingLinkError.PeerRestarted or HammingLinkError.PeerClosed
                    or HammingLinkError.TimedOut or HammingLinkError.LineFailed)
            {
                await link.ReconnectAsync(cancellationToken);
            }
        }
    }

    private async Task ReceiveDataAsync(HammingLink link)
    {
        var crc = new Crc32();
        byte[]? message = await link.ReceiveAsync();
        while (message is [TransferMessage.Data, ..])
        {
            crc.Append(message.AsSpan(1));
            output.Write(message.AsSpan(1));
            message = await link.ReceiveAsync();
        }

        CheckEnd(message, crc.GetCurrentHashAsUInt32());
    }

    private void CheckEnd(byte[]? message, uint crc)
    {
        if (message is null)
        {
            throw Failure("The sender stopped before the file's end.");
        }

        uint expected = TransferMessage.NumberOf(message, TransferMessage.End)
            ?? throw Failure("The sender sent a message that is no part of a transfer.");
        if (expected != crc)
        {
            throw Failure("The file that arrived does not match the sender's CRC. Send it again.");
        }
    }

    private FileException Failure(string problem) => new(line.Name, problem);
}
