// Mono's WCF with the text encoding: SOAP 1.1, and SOAP 1.2 with addressing.
using System.ServiceModel;
using System.ServiceModel.Channels;
using System.Text;

public static class TextHost {
  static void Main(string[] args) {
    var host = new ServiceHost(typeof(OrdersService));
    var soap12 = new CustomBinding(
      new TextMessageEncodingBindingElement(MessageVersion.Soap12WSAddressing10, Encoding.UTF8),
      new HttpTransportBindingElement());
    host.AddServiceEndpoint(typeof(IOrders), new BasicHttpBinding(), args[0] + "/Basic");
    host.AddServiceEndpoint(typeof(IOrders), soap12, args[0] + "/Ws");
    OrdersService.Serve(host);
  }
}
