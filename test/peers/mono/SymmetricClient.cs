// Mono's WCF as a client of the symmetric binding. It calls each path of args[0] that follows, and prints the answers.
using System;
using System.Security.Cryptography.X509Certificates;
using System.ServiceModel;
using System.ServiceModel.Channels;
using System.ServiceModel.Security;
using System.ServiceModel.Security.Tokens;
using System.Text;

public static class SymmetricClient {
  static X509SecurityTokenParameters Certificate(SecurityTokenInclusionMode inclusion) {
    return new X509SecurityTokenParameters(X509KeyIdentifierClauseType.Thumbprint, inclusion);
  }

  static Binding Secured(string path) {
    var security = new SymmetricSecurityBindingElement {
      ProtectionTokenParameters = Certificate(SecurityTokenInclusionMode.Never),
      MessageProtectionOrder = path == "Direct"
        ? MessageProtectionOrder.SignBeforeEncrypt
        : MessageProtectionOrder.SignBeforeEncryptAndEncryptSignature,
      RequireSignatureConfirmation = path == "Certificate",
    };
    security.SetKeyDerivation(path != "Direct");
    var supporting = security.EndpointSupportingTokenParameters;
    if (path == "UserName") supporting.SignedEncrypted.Add(new UserNameSecurityTokenParameters());
    if (path == "Certificate") {
      var endorser = Certificate(SecurityTokenInclusionMode.AlwaysToRecipient);
      endorser.RequireDerivedKeys = false;
      supporting.Endorsing.Add(endorser);
    }
    return new CustomBinding(
      security,
      new TextMessageEncodingBindingElement(MessageVersion.Soap12WSAddressing10, Encoding.UTF8),
      new HttpTransportBindingElement());
  }

  static void Main(string[] args) {
    var server = new X509Certificate2("service.crt");
    for (var i = 1; i < args.Length; i++) {
      var address = new EndpointAddress(new Uri(args[0] + "/" + args[i]), new X509CertificateEndpointIdentity(server));
      var factory = new ChannelFactory<IOrders>(Secured(args[i]), address);
      var credentials = factory.Credentials;
      credentials.ServiceCertificate.DefaultCertificate = server;
      credentials.ServiceCertificate.Authentication.CertificateValidationMode = X509CertificateValidationMode.None;
      credentials.UserName.UserName = "ann";
      credentials.UserName.Password = "sesame";
      credentials.ClientCertificate.Certificate = new X509Certificate2("caller.pfx", "sesame");
      Console.WriteLine(factory.CreateChannel().Echo(new Order { Note = args[i] }).Note);
    }
  }
}
