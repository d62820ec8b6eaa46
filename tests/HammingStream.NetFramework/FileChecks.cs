using System;
using System.Collections.Generic;
using System.IO;
using System.IO.Compression;
using System.Linq;
using System.Threading.Tasks;

namespace HammingStream.NetFramework
{
    internal static class FileChecks
    {
        private static readonly string GoldenFolder = Path.Combine(AppContext.BaseDirectory, "Golden");

        public static void Each_golden_file_decodes_and_is_what_the_encoder_writes()
        {
            var files = new (string Name, int Length, HammingOptions Options)[]
            {
                ("packed.ham", 1001, HammingOptions.Packed),
                ("framed-1-empty.ham", 0, HammingOptions.Framed),
                ("framed-3-small-frames.ham", 1001, HammingOptions.Framed.WithFrameSize(16)),
                ("framed-3-default.ham", 70_001, HammingOptions.Framed),
                ("archive-2-empty.ham", 0, HammingOptions.Archive),
                ("archive-2-small.ham", 1001, HammingOptions.Archive),
                ("archive-2-default.ham", 70_001, HammingOptions.Archive),
                ("archive-2-parity-50.ham", 1001, HammingOptions.Archive.WithParityPercent(50)),
                ("unpacked.ham", 1001, HammingOptions.Unpacked),
                ("unpacked-extended.ham", 1001, HammingOptions.Unpacked.WithLayout(HammingByteLayout.Extended)),
            };
            foreach ((string name, int length, HammingOptions options) in files)
            {
                Check.Same(Wire.Content(length), Wire.Decode(Golden(name), options), $"the decoded {name}");
                Check.Same(Golden(name), Wire.Encode(Wire.Content(length), options), $"the encoded {name}");
            }
        }

        public static void The_golden_files_of_version_1_decode()
        {
            foreach ((string name, int length) in new[] { ("framed-1-small-frames.ham", 1001), ("framed-1-default.ham", 70_001) })
            {
                Check.Same(Wire.Content(length), Wire.Decode(Golden(name), HammingOptions.Framed), name);
            }
        }

        public static void The_damaged_and_joined_golden_files_decode()
        {
            foreach ((string name, int streams) in new[] { ("framed-1-joined-damaged.ham", 2), ("archive-2-joined-damaged.ham", 3) })
            {
                byte[] data = Enumerable.Repeat(Wire.Content(1001), streams).SelectMany(part => part).ToArray();
                Check.Same(data, Wire.Decode(Golden(name), HammingOptions.Framed), name);
            }
        }

        public static void The_large_golden_files_decode()
        {
            var files = new[] { ("archive-2-unchained-tags.ham.gz", 36_000_000), ("archive-2-wrapped-length.ham.gz", 17_000_000) };
            foreach ((string name, int length) in files)
            {
                var unzipped = new GZipStream(new MemoryStream(Golden(name)), CompressionMode.Decompress);
                byte[] data = Wire.ReadAndClose(new HammingDecodingStream(unzipped, HammingOptions.Archive));
                Check.That(System.Text.Encoding.ASCII.GetString(data) == $"HEAD{new string('x', length)}TAIL", $"{name} decodes");
            }
        }

        public static void A_damaged_archive_decodes_seeks_and_is_repaired()
        {
            byte[] data = Wire.Content(3_000_000);
            byte[] archive = Wire.Encode(data, HammingOptions.Archive);
            byte[] damaged = Wire.WithFlips(archive, spacing: 1009);
            Array.Clear(damaged, archive.Length / 2, 100_000);

            using (var decoder = new HammingDecodingStream(new MemoryStream(damaged), HammingOptions.Archive))
            {
                Check.Equal(data.Length, decoder.Length);
                decoder.Position = 1_000_001;
                Check.Equal(data[1_000_001], decoder.ReadByte());
                decoder.Position = 0;
                Check.Same(data, Wire.ReadAndClose(decoder), "the data");
                Check.That(decoder.CorrectedBits > 0 && decoder.RestoredBytes > 0, "both kinds of damage are counted");
            }

            var repaired = new MemoryStream();
            HammingRepair.Copy(new MemoryStream(damaged), repaired);
            Check.Same(archive, repaired.ToArray(), "the repaired archive");
        }

        public static void Lost_data_is_reported_with_its_place()
        {
            byte[] wire = Wire.Encode(Wire.Content(3000), HammingOptions.Framed.WithFrameSize(1000));
            Array.Clear(wire, (wire.Length / 2) - 600, 1200);

            var refusal = Check.Throws<InvalidDataException>(() => Wire.Decode(wire, HammingOptions.Framed));

            Check.Equal(new HammingDamage(1000, 1000), HammingDamage.FromException(refusal).Single());
        }

        public static void Each_corrected_bit_is_reported()
        {
            foreach (HammingOptions options in new[] { HammingOptions.Packed, HammingOptions.Framed, HammingOptions.Unpacked })
            {
                byte[] wire = Wire.Encode(Wire.Content(1001), options);
                wire[500] ^= 0b0001_0000;
                var bits = new List<long>();
                var decoder = new HammingDecodingStream(new MemoryStream(wire), options);
                decoder.BitCorrected += (_, bit) => bits.Add(bit.EncodedBitOffset);

                Check.Same(Wire.Content(1001), Wire.ReadAndClose(decoder), $"the {options.Format} data");
                Check.Equal((500 * 8) + 3, bits.Single());
            }
        }

        public static async Task A_gzip_chain_on_a_file_survives_flips()
        {
            byte[] data = Wire.Content(500_000);
            string path = Path.GetTempFileName();
            try
            {
                using (var gzip = new GZipStream(new HammingEncodingStream(File.Create(path), HammingOptions.Archive), CompressionMode.Compress))
                {
                    await gzip.WriteAsync(data, 0, data.Length);
                }

                File.WriteAllBytes(path, Wire.WithFlips(File.ReadAllBytes(path), spacing: 101));
                var copy = new MemoryStream();
                using (var gzip = new GZipStream(new HammingDecodingStream(File.OpenRead(path), HammingOptions.Archive), CompressionMode.Decompress))
                {
                    await gzip.CopyToAsync(copy);
                }

                Check.Same(data, copy.ToArray(), "the data");
            }
            finally
            {
                File.Delete(path);
            }
        }

        private static byte[] Golden(string name) => File.ReadAllBytes(Path.Combine(GoldenFolder, name));
    }
}
