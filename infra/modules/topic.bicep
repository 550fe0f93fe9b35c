// The topic to which the app sends its notifications. Subscriptions to it are the operator's own.
param name string
param location string = resourceGroup().location
param appPrincipalId string

var dataSender = subscriptionResourceId('Microsoft.Authorization/roleDefinitions', 'd5a91429-5739-47e2-a06b-3470a27159e7')

resource topic 'Microsoft.EventGrid/topics@2025-02-15' = {
  name: name
  location: location
  properties: { inputSchema: 'CloudEventSchemaV1_0', disableLocalAuth: true }
}

resource appSends 'Microsoft.Authorization/roleAssignments@2022-04-01' = {
  name: guid(topic.id, appPrincipalId, dataSender)
  scope: topic
  properties: { principalId: appPrincipalId, principalType: 'ServicePrincipal', roleDefinitionId: dataSender }
}

output endpoint string = topic.properties.endpoint
