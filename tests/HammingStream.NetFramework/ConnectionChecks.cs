using System;
using System.Buffers;
using System.IO;
using System.IO.Pipelines;
using System.Net;
using System.Net.Sockets;
using System.Threading;
using System.Threading.Tasks;

namespace HammingStream.NetFramework
{
    internal static class ConnectionChecks
    {
        // Long enough for a call that is not held up to end, even on a busy machine.
        private static readonly TimeSpan Moment = TimeSpan.FromMilliseconds(300);

        private static readonly byte[] Ping = { 1, 2, 3, 4 };

        public static async Task A_duplex_socket_echoes_and_ends_cleanly()
        {
            byte[] data = Wire.Content(2_000_000);
            (Stream near, Stream far) = Connect();
            using (var client = new HammingDuplexStream(near))
            using (var server = new HammingDuplexStream(far))
            {
                var echo = new MemoryStream();
                Task serving = EchoAsync(server);
                Task receiving = client.CopyToAsync(echo);

                await client.WriteAsync(data, 0, data.Length);
                await client.CompleteAsync();

                await Task.WhenAll(serving, receiving);
                Check.Same(data, echo.ToArray(), "the echo");
            }
        }

        public static async Task An_empty_read_waits_for_data()
        {
            (Stream near, Stream far) = Connect();
            using (var client = new HammingDuplexStream(near))
            using (var server = new HammingDuplexStream(far))
            {
                Task<int> waiting = server.ReadAsync(Memory<byte>.Empty).AsTask();
                Check.That(!await EndsSoon(waiting), "it waits");
                client.Write(Ping, 0, Ping.Length);
                Check.Equal(0, await waiting);
                Check.Equal(Ping[0], server.ReadByte());

                Task<int> blocking = Task.Run(() => client.Read(Array.Empty<byte>(), 0, 0));
                server.Write(Ping, 0, Ping.Length);
                Check.Equal(0, await blocking);
                Check.Equal(Ping[0], client.ReadByte());
            }
        }

        public static async Task A_duplex_socket_works_as_a_pair_of_pipes()
        {
            (Stream near, Stream far) = Connect();
            using (var client = new HammingDuplexStream(near))
            using (var server = new HammingDuplexStream(far))
            {
                Task<ReadResult> reading = server.Input.ReadAsync().AsTask();
                await client.Output.WriteAsync(Ping);
                Check.Same(Ping, (await reading).Buffer.ToArray(), "the message");
            }
        }

        public static void Failing_the_output_does_not_leave_the_peer_waiting()
        {
            (Stream near, Stream far) = Connect();
            using (var client = new HammingDuplexStream(near))
            using (var server = new HammingDuplexStream(far))
            {
                client.Write(Ping, 0, 1);
                client.Output.Complete(new IOException("The sender failed."));

                Check.Equal(Ping[0], server.ReadByte());
                Check.Throws<InvalidDataException>(() => server.ReadByte());
            }
        }

        public static void A_blocking_read_times_out_and_can_be_repeated()
        {
            (Stream near, Stream far) = Connect();
            using (var client = new HammingDuplexStream(near))
            using (var server = new HammingDuplexStream(far) { ReadTimeout = 100 })
            {
                Check.Throws<IOException>(() => server.ReadByte());
                client.Write(Ping, 0, Ping.Length);
                server.ReadTimeout = Timeout.Infinite;
                Check.Equal(Ping[0], server.ReadByte());
            }
        }

        public static async Task A_waiting_read_ignores_its_token_but_ends_on_disposal()
        {
            (Stream near, Stream far) = Connect();
            using (near)
            using (var cancellation = new CancellationTokenSource())
            {
                var server = new HammingDuplexStream(far);
                Task<int> reading = server.ReadAsync(new byte[4], 0, 4, cancellation.Token);

                cancellation.Cancel();
                Check.That(!await EndsSoon(reading), "Mono's socket ignores the token");

                await server.DisposeAsync();
                Check.Throws<AggregateException>(() => reading.Wait());
            }
        }

        public static async Task On_a_sync_only_stream_a_blocking_write_passes_a_waiting_read()
        {
            (Stream near, Stream far) = Connect();
            using (var port = new HammingDuplexStream(new SyncOnlyStream(near), HammingOptions.Serial))
            using (var device = new HammingDuplexStream(far, HammingOptions.Serial))
            {
                Task<int> reading = port.ReadAsync(new byte[4], 0, 4);

                await Task.Run(() => port.Write(Ping, 0, 1));
                Check.Equal(Ping[0], device.ReadByte());

                // On Mono the call itself blocks, before it has returned a task.
                Task writing = Task.Run(() => port.WriteAsync(Ping, 1, 1));
                Check.That(!await EndsSoon(writing), "an asynchronous write waits behind the read");

                device.Write(Ping, 0, Ping.Length);
                await Task.WhenAll(reading, writing);
                Check.Equal(Ping[1], device.ReadByte());
            }
        }

        public static async Task On_a_sync_only_stream_any_write_passes_a_blocking_read()
        {
            (Stream near, Stream far) = Connect();
            using (var port = new HammingDuplexStream(new SyncOnlyStream(near), HammingOptions.Serial))
            using (var device = new HammingDuplexStream(far, HammingOptions.Serial))
            {
                Task<int> reading = Task.Run(() => port.ReadByte());
                Check.That(!await EndsSoon(reading), "the read waits");

                await port.WriteAsync(Ping, 0, 1);
                device.WriteByte((byte)device.ReadByte());

                Check.Equal(Ping[0], await reading);
            }
        }

        private static async Task EchoAsync(HammingDuplexStream stream)
        {
            await stream.CopyToAsync(stream);
            await stream.CompleteAsync();
        }

        private static async Task<bool> EndsSoon(Task task) => await Task.WhenAny(task, Task.Delay(Moment)) == task;

        internal static (Stream Near, Stream Far) Connect()
        {
            var listener = new TcpListener(IPAddress.Loopback, 0);
            listener.Start();
            var client = new TcpClient();
            client.Connect((IPEndPoint)listener.LocalEndpoint);
            Stream far = listener.AcceptTcpClient().GetStream();
            listener.Stop();
            return (client.GetStream(), far);
        }
    }
}
