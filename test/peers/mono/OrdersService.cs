// Implements the Orders contract, for each program that hosts it in WCF.
using System;
using System.ServiceModel;

public class OrdersService : IOrders {
  public Order Echo(Order order) => order;

  public void Refuse(int code) {
    throw new FaultException<Refusal>(new Refusal { Code = code }, "Refused.");
  }

  public string Caller() => ServiceSecurityContext.Current?.PrimaryIdentity?.Name;

  public void Notify(string note) {}

  // Serves until the standard input closes.
  public static void Serve(ServiceHost host) {
    host.Open();
    Console.WriteLine("READY");
    Console.In.ReadToEnd();
    Environment.Exit(0);
  }
}
