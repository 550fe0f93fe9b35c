param name string
param location string = resourceGroup().location
param appPrincipalId string
param deployerId string

@secure()
param adminKey string

var secretsUser = subscriptionResourceId('Microsoft.Authorization/roleDefinitions', '4633458b-17de-408a-b874-0445c86b69e6')

resource vault 'Microsoft.KeyVault/vaults@2024-11-01' = {
  name: name
  location: location
  properties: {
    tenantId: subscription().tenantId
    sku: { family: 'A', name: 'standard' }
    enableRbacAuthorization: true
  }

  resource secret 'secrets' = {
    name: 'admin-key'
    properties: { value: adminKey }
  }
}

resource appReads 'Microsoft.Authorization/roleAssignments@2022-04-01' = {
  name: guid(vault.id, appPrincipalId, secretsUser)
  scope: vault
  properties: { principalId: appPrincipalId, principalType: 'ServicePrincipal', roleDefinitionId: secretsUser }
}

// Without this azd could not find the key again, and would replace it at each deployment.
resource deployerReads 'Microsoft.Authorization/roleAssignments@2022-04-01' = if (!empty(deployerId)) {
  name: guid(vault.id, deployerId, secretsUser)
  scope: vault
  properties: { principalId: deployerId, roleDefinitionId: secretsUser }
}

output name string = vault.name
// With the version in it, a new key changes the app's settings, which ends Azure's day-long caching of the old one.
output adminKeyUrl string = vault::secret.properties.secretUriWithVersion
