using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;

namespace HammingStream.Tests;

internal static class Certificates
{
    public static X509Certificate2 SelfSigned()
    {
        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        var request = new CertificateRequest("CN=localhost", key, HashAlgorithmName.SHA256);
        using X509Certificate2 ephemeral = request.CreateSelfSigned(DateTimeOffset.UnixEpoch, DateTimeOffset.UnixEpoch.AddYears(200));

        // Windows cannot use a key for TLS unless it has been through a file format.
#if NET9_0_OR_GREATER
        return X509CertificateLoader.LoadPkcs12(ephemeral.Export(X509ContentType.Pkcs12), password: null);
#else
        return new X509Certificate2(ephemeral.Export(X509ContentType.Pkcs12));
#endif
    }
}
