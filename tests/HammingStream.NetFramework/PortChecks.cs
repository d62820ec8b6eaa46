using System;
using System.IO;
using System.IO.Ports;
using System.Runtime.InteropServices;
using System.Threading;
using System.Threading.Tasks;

namespace HammingStream.NetFramework
{
    /// <summary>The link on Mono's own serial port, which is a pseudo-terminal here.</summary>
    internal static class PortChecks
    {
        private const int ReadWriteNoControl = 0x2 | 0x100;

        public static void A_disposed_link_takes_nothing_from_the_file_that_gets_its_descriptor()
        {
            byte[] data = Wire.Content(100_000);
            string path = Path.GetTempFileName();
            File.WriteAllBytes(path, data);
            int board = OpenBoard(out SerialPort port);
            try
            {
                HammingLinkOptions options = new HammingLinkOptions().WithTimeout(TimeSpan.FromMilliseconds(100));
                Task connecting = HammingLink.ConnectAsync(port.BaseStream, options);
                Check.Throws<HammingLinkException>(connecting.GetAwaiter().GetResult);
                using (FileStream file = File.OpenRead(path))
                {
                    // This would wake a read that was still waiting on the port.
                    Check.Equal(0, close(board));
                    Thread.Sleep(300);
                    Check.Same(data, Wire.ReadAndClose(file), "the file");
                }
            }
            finally
            {
                File.Delete(path);
            }
        }

        public static void A_port_that_is_unplugged_fails_the_line()
        {
            int board = OpenBoard(out SerialPort port);
            Task connecting = HammingLink.ConnectAsync(port.BaseStream);
            Check.Equal(0, close(board));
            Check.Equal(HammingLinkError.LineFailed, Check.Throws<HammingLinkException>(connecting.GetAwaiter().GetResult).Error);
        }

        /// <summary>Returns the descriptor of the far end of a new port.</summary>
        private static int OpenBoard(out SerialPort port)
        {
            int board = posix_openpt(ReadWriteNoControl);
            Check.That(board >= 0 && grantpt(board) == 0 && unlockpt(board) == 0, "a pseudo-terminal opens");
            port = new SerialPort(Marshal.PtrToStringAnsi(ptsname(board)), 115200);
            port.Open();
            return board;
        }

        [DllImport("libc")]
        private static extern int posix_openpt(int flags);

        [DllImport("libc")]
        private static extern int grantpt(int descriptor);

        [DllImport("libc")]
        private static extern int unlockpt(int descriptor);

        [DllImport("libc")]
        private static extern IntPtr ptsname(int descriptor);

        [DllImport("libc")]
        private static extern int close(int descriptor);
    }
}
