using System.Net.Security;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;

namespace Frames.Cluster.Transport;

/// <summary>
/// A certificate and its private key, which all who may talk to each other share. Every connection is TLS, and both
/// ends must prove in the handshake that they hold this very key, so no byte of a stranger's is ever parsed.
/// </summary>
internal sealed class ClusterKey
{
    private const string Name = "frames";

    private ClusterKey(string pem)
    {
        Pem = pem;
        var certificate = X509Certificate2.CreateFromPem(pem, pem);

        // Windows does TLS only with a key that has been through its own store.
        Certificate = OperatingSystem.IsWindows()
            ? X509CertificateLoader.LoadPkcs12(certificate.Export(X509ContentType.Pkcs12), password: null)
            : certificate;
    }

    /// <summary>The secret, as text.</summary>
    public string Pem { get; }

    public X509Certificate2 Certificate { get; }

    private SslStreamCertificateContext Context =>
        field ??= SslStreamCertificateContext.Create(Certificate, null, offline: true);

    public static ClusterKey Generate()
    {
        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        using var certificate = new CertificateRequest($"CN={Name}", key, HashAlgorithmName.SHA256)
            .CreateSelfSigned(DateTimeOffset.UtcNow.AddDays(-1), DateTimeOffset.UtcNow.AddYears(20));
        return new ClusterKey($"{certificate.ExportCertificatePem()}\n{key.ExportPkcs8PrivateKeyPem()}\n");
    }

    public static ClusterKey Parse(string pem, string origin)
    {
        try
        {
            return new ClusterKey(pem);
        }
        catch (Exception cause) when (cause is CryptographicException or ArgumentException)
        {
            throw new FramesException(
                "INVALID_CLUSTER_KEY", $"{origin} does not hold a key. Make one with frames key.", cause);
        }
    }

    public bool Matches(X509Certificate? presented) =>
        presented?.GetRawCertData().AsSpan().SequenceEqual(Certificate.RawData) == true;

    public SslClientAuthenticationOptions ClientOptions() => new()
    {
        ClientCertificateContext = Context,
        CertificateChainPolicy = OfflinePolicy(),
        RemoteCertificateValidationCallback = (_, presented, _, _) => Matches(presented),
    };

    public SslServerAuthenticationOptions ServerOptions() => new()
    {
        ServerCertificateContext = Context,
        ApplicationProtocols = [SslApplicationProtocol.Http2],
        ClientCertificateRequired = true,
        CertificateChainPolicy = OfflinePolicy(),
        RemoteCertificateValidationCallback = (_, presented, _, _) => Matches(presented),
    };

    // A stranger's certificate must not make this process fetch anything that it names.
    private X509ChainPolicy OfflinePolicy() => new()
    {
        TrustMode = X509ChainTrustMode.CustomRootTrust,
        CustomTrustStore = { Certificate },
        RevocationMode = X509RevocationMode.NoCheck,
        DisableCertificateDownloads = true,
    };
}
