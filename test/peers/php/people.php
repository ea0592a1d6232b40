<?php
// Serves the literal ports of fixtures/shared/people.wsdl, with objects that repeat.

class People
{
    public function meet($request)
    {
        global $server;
        $ann = (object) ['name' => 'Ann'];
        $bob = (object) ['name' => 'Bob', 'friend' => $ann];
        $ann->friend = $bob;
        $server->addSoapHeader(new SoapHeader('urn:people', 'caller', $ann));
        return ['person' => [$ann, $bob, $ann]];
    }
}

$server = new SoapServer(__DIR__ . '/../../../fixtures/shared/people.wsdl', [
    'cache_wsdl' => WSDL_CACHE_NONE,
]);
$server->setClass(People::class);
$server->handle();
