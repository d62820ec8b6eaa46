using System;
using System.IO;
using System.Threading.Tasks;

namespace HammingStream.NetFramework
{
    internal static class LinkChecks
    {
        public static async Task A_link_on_a_sync_only_stream_carries_messages_and_a_stream()
        {
            byte[] data = Wire.Content(300_000);
            HammingLinkOptions options = new HammingLinkOptions().WithTimeout(TimeSpan.FromSeconds(20)).WithMaxMessageSize(data.Length);
            (Stream near, Stream far) = ConnectionChecks.Connect();
            Task<HammingLink> accepting = HammingLink.ConnectAsync(far, options);
            using (HammingLink client = await HammingLink.ConnectAsync(new SyncOnlyStream(near), options))
            using (HammingLink server = await accepting)
            {
                await client.SendAsync(data);
                Check.Same(data, await server.ReceiveAsync(), "the message");

                var echo = new MemoryStream();
                Task reading = client.AsStream().CopyToAsync(echo);
                using (Stream stream = server.AsStream())
                {
                    stream.Write(data, 0, data.Length);
                }

                await reading;
                Check.Same(data, echo.ToArray(), "the stream");
            }
        }
    }
}
