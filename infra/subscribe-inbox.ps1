# Deploys inbox-events.bicep. A new app takes a minute or two to make the key that it needs, so failures are tried again.
$ErrorActionPreference = 'Stop'
$topics = az eventgrid system-topic list --subscription $env:AZURE_SUBSCRIPTION_ID --resource-group $env:AZURE_RESOURCE_GROUP --output json | ConvertFrom-Json
$topic = ($topics | Where-Object source -Like "*/$env:AZURE_STORAGE_ACCOUNT_NAME").name
foreach ($attempt in 1..8) {
    az deployment group create --subscription $env:AZURE_SUBSCRIPTION_ID --resource-group $env:AZURE_RESOURCE_GROUP --output none `
        --template-file infra/inbox-events.bicep --parameters "appName=$env:AZURE_FUNCTION_APP_NAME" "storageName=$env:AZURE_STORAGE_ACCOUNT_NAME" `
        "existingTopic=$topic"
    if ($LASTEXITCODE -eq 0) { exit 0 }
    Write-Warning "The inbox is not subscribed yet (attempt $attempt of 8)."
    Start-Sleep -Seconds 20
}
throw 'Check that the Azure CLI is signed in (az login), then run: azd hooks run postdeploy'
