// Mono's WCF with the binary encoding over HTTP.
using System.ServiceModel;
using System.ServiceModel.Channels;

public static class BinaryHost {
  static void Main(string[] args) {
    var host = new ServiceHost(typeof(OrdersService));
    var binary = new CustomBinding(new BinaryMessageEncodingBindingElement(), new HttpTransportBindingElement());
    host.AddServiceEndpoint(typeof(IOrders), binary, args[0] + "/Binary");
    OrdersService.Serve(host);
  }
}
