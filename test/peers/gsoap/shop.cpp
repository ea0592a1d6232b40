// A server and a client of examples/shop/shop.wsdl.
//   shop serve      prints its URL, and serves until it is killed
//   shop call URL   prints a line for each call
#include <iostream>
#include "soapH.h"
#include "namespaces.h"

int __ns1__placeOrder(soap *context, _ns1__placeOrder *order, _ns1__placeOrderResponse &receipt) {
  std::string account = context->header && context->header->ns1__account ? *context->header->ns1__account : "";
  context->header = NULL;
  if (account.empty()) return soap_sender_fault(context, "Who <are> you?", NULL);
  ns1__Line *line = order->line.back();
  if (line->quantity > 5) {
    soap_receiver_fault(context, "Too few are left.", NULL);
    soap_faultdetail(context);
    auto *detail = context->fault->detail->ns1__outOfStock = soap_new__ns1__outOfStock(context);
    detail->sku = line->sku;
    detail->available = 5;
    return SOAP_FAULT;
  }
  ns1__Card *card = soap_new_ns1__Card(context);
  card->amount = "0.10000000000000000001";
  card->lastDigits = account + "|" + line->sku + (line->gift && *line->gift ? "|gift" : "");
  receipt.id = 9007199254740993 + order->delivery->union_Delivery.locker;
  receipt.status = ns1__Status::shipped;
  receipt.payment = card;
  soap_header(context);
  context->header->ns1__callsLeft = soap_new_int(context);
  *context->header->ns1__callsLeft = order->line.size();
  return SOAP_OK;
}

int __ns1__cancelOrder(soap *context, _ns1__cancelOrder *) {
  return soap_send_empty_response(context, 202);
}

static int serve(soap *context) {
  if (!soap_valid_socket(soap_bind(context, "127.0.0.1", 0, 8))) return 1;
  sockaddr_in address;
  socklen_t size = sizeof address;
  getsockname(context->master, (sockaddr *)&address, &size);
  std::cout << "http://127.0.0.1:" << ntohs(address.sin_port) << "/" << std::endl;
  context->accept_timeout = 300;
  while (soap_valid_socket(soap_accept(context))) {
    soap_serve(context);
    soap_destroy(context);
    soap_end(context);
  }
  return 0;
}

static void placeOrder(soap *context, const char *url, int quantity) {
  std::string account = "Zoë & 📚", address = "Große Straße <1>";
  bool gift = true;
  ns1__Line line;
  line.sku = "歯車";
  line.quantity = quantity;
  line.gift = &gift;
  ns1__Delivery delivery;
  delivery.__union_Delivery = SOAP_UNION__ns1__union_Delivery_address;
  delivery.union_Delivery.address = &address;
  _ns1__placeOrder order;
  order.line = {&line};
  order.delivery = &delivery;
  context->header = NULL;
  soap_header(context);
  context->header->ns1__account = &account;

  _ns1__placeOrderResponse receipt;
  if (soap_call___ns1__placeOrder(context, url, NULL, &order, receipt)) {
    std::cout << "fault " << soap_fault_string(context);
    SOAP_ENV__Detail *detail = context->fault->detail;
    if (detail && detail->ns1__outOfStock)
      std::cout << " " << detail->ns1__outOfStock->sku << " " << detail->ns1__outOfStock->available;
  } else {
    std::cout << receipt.id << " " << soap_ns1__Status2s(context, receipt.status) << " "
              << receipt.payment->amount << " " << dynamic_cast<ns1__Invoice &>(*receipt.payment).due << " "
              << (receipt.shippedAt ? *receipt.shippedAt : -1) << " " << *context->header->ns1__callsLeft;
  }
  std::cout << std::endl;
}

static int call(soap *context, const char *url) {
  for (int quantity : {1, 2, 6, 0}) placeOrder(context, url, quantity);
  _ns1__cancelOrder cancel;
  cancel.id = 9007199254740993;
  context->header = NULL;
  if (!soap_send___ns1__cancelOrder(context, url, NULL, &cancel)) soap_recv_empty_response(context);
  std::cout << "cancelled " << context->status << std::endl;
  return 0;
}

int main(int count, char **arguments) {
  soap *context = soap_new1(SOAP_C_UTFSTRING | SOAP_XML_STRICT);
  context->recv_timeout = context->send_timeout = 60;
  return count == 2 ? serve(context) : call(context, arguments[2]);
}
