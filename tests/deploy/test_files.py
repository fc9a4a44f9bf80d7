"""The deploy files against their schemas, against Fairline's own settings, and against each other."""

import json
import tomllib
from importlib.metadata import version
from importlib.resources import files
from pkgutil import resolve_name

import jsonschema
import kubernetes_validate
import pytest
import yaml

from fairline_workers.pools.ray.settings import ROUTE_VARIABLE, Cluster, on_ray_start, ray_settings
from tests.deploy import deployments
from tests.deploy.deployments import DEPLOY, REPOSITORY, instructions, manifest, manifests, ray_groups

KUBERNETES_VERSIONS = ["1.30", "1.37"]


def pod_templates():
    return [manifest("Deployment")["spec"]["template"], *(group["template"] for group in ray_groups())]


def closed(schema):
    """Kubernetes drops a field that a CRD does not know, so a misspelt one must fail here."""
    if isinstance(schema, list):
        return [closed(part) for part in schema]
    if not isinstance(schema, dict):
        return schema
    parts = {name: closed(part) for name, part in schema.items()}
    is_object = schema.get("type") == "object" and "properties" in schema
    return {"additionalProperties": False} | parts if is_object else parts


def test_the_ray_cluster_fits_kuberays_definition(shared_data):
    definition = yaml.load(
        (shared_data / "raycluster-crd.yaml").read_text(), getattr(yaml, "CSafeLoader", yaml.SafeLoader)
    )
    cluster = manifest("RayCluster")
    (schema,) = (
        served["schema"]["openAPIV3Schema"]
        for served in definition["spec"]["versions"]
        if f"{definition['spec']['group']}/{served['name']}" == cluster["apiVersion"]
    )
    validator = jsonschema.Draft4Validator(closed(schema))
    validator.validate(cluster)
    cluster["spec"]["workerGroupSpecs"][0]["maxReplica"] = 1
    assert not validator.is_valid(cluster)


@pytest.mark.parametrize("kubernetes", KUBERNETES_VERSIONS)
def test_the_other_manifests_and_rays_pods_fit_the_kubernetes_schemas(kubernetes):
    pods = [{"apiVersion": "v1", "kind": "Pod", **group["template"]} for group in ray_groups()]
    for resource in [*pods, *(other for other in manifests() if other["kind"] != "RayCluster")]:
        kubernetes_validate.validate(resource, kubernetes, strict=True)
    pods[0]["spec"]["container"] = []
    with pytest.raises(kubernetes_validate.ValidationError):
        kubernetes_validate.validate(pods[0], kubernetes, strict=True)


def test_the_compose_file_fits_its_schema():
    schema = json.loads((files("check_jsonschema") / "builtin_schemas/vendor/compose-spec.json").read_text())
    validator, file = jsonschema.validators.validator_for(schema)(schema), deployments.compose_file()
    validator.validate(file)
    file["services"]["worker"]["comand"] = []
    assert not validator.is_valid(file)


def test_the_image_has_the_settings_that_keep_ray_at_home():
    image = deployments.image_environment()
    wanted = ray_settings(Cluster("127.0.0.1:6379", "127.0.0.1")).environment
    del wanted[ROUTE_VARIABLE]  # The hook sets it.
    assert wanted.items() <= image.items()
    assert resolve_name(image["RAY_START_HOOK"]) is on_ray_start
    bootstrap = "ray_bootstrap_config.yaml"
    assert f"deploy/{bootstrap} {image['HOME']}/{bootstrap}" in instructions("COPY")
    assert yaml.safe_load((DEPLOY / bootstrap).read_text()) == {}


def test_every_ray_pod_is_told_its_address():
    for group in ray_groups():
        (variable,) = group["template"]["spec"]["containers"][0]["env"]
        assert group["rayStartParams"]["node-ip-address"] == f"${variable['name']}"
        assert variable["valueFrom"]["fieldRef"]["fieldPath"] == "status.podIP"


def test_nothing_runs_as_root():
    (user,) = instructions("USER")
    assert not user.startswith(("0", "root"))
    for template in pod_templates():
        security = template["spec"]["securityContext"]
        assert security["runAsNonRoot"]
        assert f"{security['runAsUser']}:{security['runAsGroup']}" == user


def test_all_use_this_version_of_fairline_and_of_ray():
    images = {container["image"] for pod in pod_templates() for container in pod["spec"]["containers"]}
    images |= {service["image"] for service in deployments.compose_file()["services"].values()}
    images |= {f"{image['name']}:{image['newTag']}" for image in deployments.kustomization()["images"]}
    assert images == {f"fairline:{version('fairline')}"}
    pinned = f"ray=={manifest('RayCluster')['spec']['rayVersion']}"
    assert pinned in (REPOSITORY / "constraints.txt").read_text().split()


def test_the_coordinator_has_rays_token_and_a_volume_and_is_what_the_services_select():
    template = manifest("Deployment")["spec"]["template"]
    (container,) = template["spec"]["containers"]
    secret = container["env"][0]["valueFrom"]["secretKeyRef"]["name"]
    assert manifest("RayCluster")["spec"]["authOptions"] == {"mode": "token", "secretName": secret}
    volumes = {volume["name"]: volume for volume in template["spec"]["volumes"]}
    mounted = {mount["mountPath"]: volumes[mount["name"]] for mount in container["volumeMounts"]}
    data = mounted[container["command"][container["command"].index("--data") + 1]]
    assert data["persistentVolumeClaim"]["claimName"] == manifest("PersistentVolumeClaim")["metadata"]["name"]
    for service in (other["spec"] for other in manifests() if other["kind"] == "Service"):
        assert service["selector"].items() <= template["metadata"]["labels"].items()
        assert service["ports"][0]["targetPort"] in [port["name"] for port in container["ports"]]


def test_the_build_context_holds_every_package():
    project = tomllib.loads((REPOSITORY / "pyproject.toml").read_text())
    packages = project["tool"]["hatch"]["build"]["targets"]["wheel"]["packages"]
    needed = {project["project"]["readme"], *(package.split("/")[0] for package in packages)}
    assert {f"!{name}" for name in needed} <= set((REPOSITORY / ".dockerignore").read_text().split())
