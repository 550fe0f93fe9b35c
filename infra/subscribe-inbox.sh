#!/bin/sh
# Deploys inbox-events.bicep. A new app takes a minute or two to make the key that it needs, so failures are tried again.
set -eu
topic=$(az eventgrid system-topic list --subscription "$AZURE_SUBSCRIPTION_ID" --resource-group "$AZURE_RESOURCE_GROUP" \
  --query "[?ends_with(source, '/$AZURE_STORAGE_ACCOUNT_NAME')].name | [0]" --output tsv) || topic=
for attempt in 1 2 3 4 5 6 7 8; do
  if az deployment group create --subscription "$AZURE_SUBSCRIPTION_ID" --resource-group "$AZURE_RESOURCE_GROUP" --output none \
    --template-file infra/inbox-events.bicep --parameters appName="$AZURE_FUNCTION_APP_NAME" storageName="$AZURE_STORAGE_ACCOUNT_NAME" \
    existingTopic="$topic"; then
    exit 0
  fi
  echo "The inbox is not subscribed yet (attempt $attempt of 8)." >&2
  sleep 20
done
echo "Check that the Azure CLI is installed and signed in (az login), then run: azd hooks run postdeploy" >&2
exit 1
