# Unlike the field `namespace`, this leaves the monitoring ConfigMaps in their own.
apiVersion: builtin
kind: NamespaceTransformer
metadata:
  name: taktline
  namespace: taktline
unsetOnly: true
