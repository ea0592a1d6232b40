// The contract of fixtures/wcf/orders.wsdl. Mono compiles it too, so it is C# 7.
using System;
using System.Runtime.Serialization;
using System.ServiceModel;

[DataContract(Namespace = "urn:orders")]
public class Order {
  [DataMember] public decimal Amount;
  [DataMember] public long Id;
  [DataMember] public string Note;
  [DataMember] public DateTime Placed;
  [DataMember] public byte[] Scan;
}

[DataContract(Namespace = "urn:orders")]
public class Refusal {
  [DataMember] public int Code;
}

[ServiceContract(Name = "Orders", Namespace = "urn:orders")]
public interface IOrders {
  [OperationContract] Order Echo(Order order);
  [OperationContract, FaultContract(typeof(Refusal))] void Refuse(int code);
  [OperationContract] string Caller();
  [OperationContract(IsOneWay = true)] void Notify(string note);
}
