// Mono's WCF with the symmetric binding, under the certificate in the file args[1].
using System.Security.Cryptography.X509Certificates;
using System.ServiceModel;
using System.ServiceModel.Channels;
using System.ServiceModel.Description;
using System.ServiceModel.Security;
using System.ServiceModel.Security.Tokens;
using System.Text;

public static class SymmetricHost {
  static Binding Secured(bool derivedKeys, MessageProtectionOrder order, bool confirms) {
    var security = new SymmetricSecurityBindingElement {
      ProtectionTokenParameters = new X509SecurityTokenParameters(X509KeyIdentifierClauseType.Thumbprint, SecurityTokenInclusionMode.Never),
      MessageProtectionOrder = order,
      RequireSignatureConfirmation = confirms,
    };
    security.SetKeyDerivation(derivedKeys);
    return new CustomBinding(
      security,
      new TextMessageEncodingBindingElement(MessageVersion.Soap12WSAddressing10, Encoding.UTF8),
      new HttpTransportBindingElement());
  }

  static void Main(string[] args) {
    var host = new ServiceHost(typeof(OrdersService));
    var credentials = new ServiceCredentials();
    credentials.ServiceCertificate.Certificate = new X509Certificate2(args[1], "sesame");
    host.Description.Behaviors.Add(credentials);
    var plain = MessageProtectionOrder.SignBeforeEncrypt;
    var hidden = MessageProtectionOrder.SignBeforeEncryptAndEncryptSignature;
    host.AddServiceEndpoint(typeof(IOrders), Secured(false, plain, false), args[0] + "/Direct");
    host.AddServiceEndpoint(typeof(IOrders), Secured(true, plain, false), args[0] + "/Derived");
    host.AddServiceEndpoint(typeof(IOrders), Secured(true, hidden, false), args[0] + "/EncryptedSignature");
    host.AddServiceEndpoint(typeof(IOrders), Secured(true, hidden, true), args[0] + "/Confirmed");
    OrdersService.Serve(host);
  }
}
